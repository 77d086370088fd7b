#include <gnuradio/uwbphy/jobs/link_budget.h>

#include "channel/models_802_15_4a.h"
#include "conformance/power_meter.h"
#include "conformance/waveform_ops.h"
#include "core/text.h"
#include "dsp/vector_ops.h"
#include "phy/descriptor.h"
#include "tx/levels.h"
#include <gnuradio/uwbphy/engine/frame_transmitter.h>

namespace gr::uwbphy {
namespace {

/// A transmitter's stream, for a reader that looks only a little way back.
class sent_window final : public dsp::sample_window
{
public:
    explicit sent_window(frame_transmitter& transmitter) : transmitter_(transmitter) {}

    [[nodiscard]] bool covers(std::int64_t /*end_index*/) const override { return true; }
    [[nodiscard]] std::span<const sample> read(std::int64_t first, std::int64_t count) override
    {
        if (const std::int64_t old = first - kept_samples - start_; old > 0) {
            samples_.erase(samples_.begin(), samples_.begin() + old);
            start_ += old;
        }
        if (const std::size_t size = samples_.size();
            first + count - start_ > std::ssize(samples_)) {
            samples_.resize(first + count - start_);
            transmitter_.read(std::span{samples_}.subspan(size));
        }
        return std::span{samples_}.subspan(first - start_, count);
    }

private:
    static constexpr std::int64_t kept_samples = 8192;

    frame_transmitter& transmitter_;
    std::int64_t start_ = -kept_samples;
    std::vector<sample> samples_ = std::vector<sample>(kept_samples);
};

/// The energy of each chip with a pulse, by its time.
using pulse_list = std::vector<std::pair<double, float>>;

void add_pulses(const frame_plan& plan, double start_s, pulse_list& pulses)
{
    for (const planned_field& field : plan.fields)
        for (std::int64_t chip = field.first_chip; chip < field.end_chip; ++chip)
            if (const int count = std::abs(plan.chips[chip]) +
                                  (plan.q_chips.empty() ? 0 : std::abs(plan.q_chips[chip])))
                pulses.emplace_back(start_s + static_cast<double>(chip) / plan.chip_rate_hz,
                                    count * square(field.gain));
}

double most_energy_within(const pulse_list& pulses, double span_s)
{
    double most = 0;
    double sum = 0;
    auto oldest = pulses.begin();
    for (const auto& [time_s, energy] : pulses) {
        for (sum += energy; time_s - oldest->first >= span_s * (1 - 1e-9); ++oldest)
            sum -= oldest->second;
        most = std::max(most, sum);
    }
    return most;
}

/// The frequency at which a pulse's spectrum is highest, and its density there for unit energy.
std::pair<double, double> spectral_peak(const dsp::pulse& shape, double rate_hz)
{
    constexpr int points_a_side = 200;
    const std::vector<sample> taps = shape.fitted_to(rate_hz).sampled_at(rate_hz).taps;
    std::pair<double, double> peak{0, std::norm(conformance::spectrum_at(taps, 0))};
    for (int point = -points_a_side; point < points_a_side; ++point) {
        const double frequency = 0.5 * point / points_a_side;
        if (const double density = std::norm(conformance::spectrum_at(taps, frequency));
            density > 1.03 * peak.second) // a flat top counts at its middle
            peak = {frequency * rate_hz, density};
    }
    return {peak.first, peak.second / dsp::energy(taps) / rate_hz};
}

/// The usual rate would narrow the pulse of a wide channel, so this is a multiple of it.
double rate_for_whole_pulse_hz(const settings& options)
{
    constexpr double pulse_widths = 1.5; // of the channel, with the pulse's skirts
    constexpr double spared_share = 0.2; // chosen: so little is not worth a further multiple
    const double usual_hz = phy::usual_sample_rate_hz(options);
    const double width_hz = phy::make_air_format(options, usual_hz)->channel_width_hz();
    return usual_hz * std::ceil(pulse_widths * width_hz / usual_hz - spared_share);
}

} // namespace

emission_budget budget_for(const settings& options, std::size_t psdu_octets,
                           std::optional<double> period_s)
{
    using namespace conformance;
    // The ripple depends on the payload, by about 0.15 dB RMS. The worst of several frames would
    // scatter twice as much, so the upper quartile counts.
    constexpr double usual_share = 0.75;
    constexpr std::int64_t enough_frames = 16;
    constexpr double enough_air_s = 3e-3;
    const double rate_hz = rate_for_whole_pulse_hz(options);
    const auto format = phy::make_air_format(options, rate_hz);
    const sync::preamble& preamble = format->preamble();
    if (!format->rules().has_uwb_power_limits)
        refuse("this PHY is not UWB, so the limits behind a link budget do not apply to it");
    if (psdu_octets < format->fcs_octets())
        refuse("a PSDU of {} octets cannot hold its FCS", psdu_octets);
    frame_transmitter transmitter{options, rate_hz};
    const auto [peak_hz, peak_density] = spectral_peak(*preamble.pulse, rate_hz);
    emission_budget budget{.carrier_hz = preamble.carrier_hz,
                           .pulse_bandwidth_hz = 1 / peak_density};
    random_source random{static_cast<std::uint64_t>(options->seed())};
    std::vector<double> means;
    double peak = 0;
    double sync_power = 0;
    for (std::int64_t frames = 0;
         frames < enough_frames && static_cast<double>(frames) * budget.frame_s < enough_air_s;) {
        power_meter meter{rate_hz};
        pulse_list pulses;
        for (double start_s = 0; start_s < 2 * averaging_s; ++frames) {
            const sent_frame sent =
                transmitter.send(random.payload(psdu_octets - format->fcs_octets()));
            const frame_plan& plan = transmitter.current_plan();
            sent_window samples{transmitter};
            meter.add(samples,
                      {0, sent.samples, std::llround(start_s * rate_hz), {0, 0}, peak_hz, {}});
            add_pulses(plan, start_s, pulses);
            sync_power = transmitter.sync_power();
            budget.frame_s = static_cast<double>(plan.chips.size()) / plan.chip_rate_hz;
            start_s += std::max(period_s.value_or(2 * averaging_s), budget.frame_s);
        }
        means.push_back(meter.highest().mean.value);
        peak = std::max(peak, meter.highest().peak.value);
        budget.pulses = most_energy_within(pulses, averaging_s) / preamble.counted_energy;
    }
    const double mean = quantile(means, usual_share);
    const double pulse_energy_s =
        sent_pulse_energy(options, preamble, rate_hz) * preamble.counted_energy / rate_hz;
    budget.sync_pulses_per_s = sync_power / pulse_energy_s;
    budget.pulse_dbfs_s = db_from_power(pulse_energy_s);
    budget.ripple_db = db_from_power(
        mean * averaging_s / (budget.pulses * pulse_energy_s * peak_density * mean_bandwidth_hz));
    budget.mean_limited_dbmj = mean_limit_dbm + db_from_power(pulse_energy_s / mean);
    budget.peak_limited_dbmj = peak_limit_dbm + db_from_power(pulse_energy_s / peak);
    return budget;
}

path_loss path_loss_for(const settings& options, double carrier_hz)
{
    const std::string& model = options->multipath();
    if (!model.starts_with("4a-"))
        return {2 * db_from_power(2 * two_pi * carrier_hz / light_m_per_s)};
    const auto [at_1_m_db, exponent, shadowing_db] =
        channel::path_loss_802_15_4a(model.back() - '0');
    return {at_1_m_db, exponent, shadowing_db};
}

} // namespace gr::uwbphy
