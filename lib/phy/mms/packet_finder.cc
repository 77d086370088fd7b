#include "phy/mms/packet_finder.h"

#include "core/units.h"
#include "dsp/vector_ops.h"
#include "phy/mms/key_check.h"
#include "phy/repetition_detector.h"

#include <algorithm>
#include <array>
#include <deque>
#include <numeric>

namespace gr::uwbphy::phy::mms {
namespace {

double samples_per_chip(const reception& given) { return given.sample_rate_hz / hrp::chip_rate_hz; }

/// Four deviations of the clock that one fragment of this length and SNR gives.
double ppm_uncertainty_from(const alignment& at, double chips, double snr)
{
    constexpr double deviations = 4;
    return std::clamp(deviations * std::sqrt(6 / snr) / at.rad_per_ppm(at.anchor_chip + chips),
                      0.02, 2.0);
}

/// Whether a fragment of one of these packets starts at about this instant.
bool starts_in(known_packets packets, sample_time instant, double uncertainty_chips)
{
    return std::any_of(packets.begin(), packets.end(), [&](const auto& packet) {
        return std::abs(packet->chips_into_fragment(instant)) <= uncertainty_chips;
    });
}

packet_finder::finding finding_of(std::optional<packet_guess> guess, std::int64_t resume_sample)
{
    using enum sync::acquisition_verdict;
    return {{guess ? tentative : false_alarm, resume_sample}, guess};
}

class shr_finder : public packet_finder
{
public:
    shr_finder(const reception& given, const sync::preamble& shr) : shr_(shr), symbol_(shr, given)
    {
    }

    [[nodiscard]] search_grid grid() const override { return symbol_.grid(); }

    dwell_result dwell(std::int64_t start, bool /*follows_on*/) override
    {
        const dwell_result seen = symbol_.dwell(start);
        if (seen.is_detected)
            symbol_.begin_acquisition();
        return {.is_detected = seen.is_detected, .has_pulses = seen.has_pulses};
    }

    std::optional<finding> acquire(known_packets /*known*/) override
    {
        std::optional<packet_guess> guess;
        std::optional<acquisition_outcome> outcome =
            symbol_.acquire([&](const sync::acquisition& acquired) {
                guess = guess_from(acquired);
                return nullptr;
            });
        if (!outcome)
            return std::nullopt;
        if (guess)
            outcome->retry_sample = outcome->end_sample;
        return finding{std::move(*outcome), guess};
    }

    [[nodiscard]] std::int64_t acquisition_place(std::int64_t /*dwell_start*/) const override
    {
        return symbol_.acquisition_place();
    }

private:
    packet_guess guess_from(const sync::acquisition& acquired)
    {
        constexpr double start_uncertainty_chips = 50;
        const auto sync_chips = static_cast<double>(shr_.fewest_symbols * shr_.period_chips());
        const alignment at{symbol_.sampler().nominal_rates(), sync_chips - slot_chips,
                           acquired.clock.anchored_time_of(static_cast<double>(acquired.sfd_chip)),
                           acquired.clock.cfo_hz() / shr_.carrier_hz / per_ppm};
        return {at,
                ppm_uncertainty_from(at, sync_chips,
                                     acquired.channel.filter.pulse_energy /
                                         acquired.channel.band_noise),
                start_uncertainty_chips};
    }

    const sync::preamble& shr_;
    repetition_detector symbol_;
};

class rsf_finder : public packet_finder
{
public:
    rsf_finder(const reception& given, const mms_mode& mode)
        : stream_(given.samples()),
          mode_(mode),
          search_(mode.symbol, given.sample_rate_hz, given.options->max_ppm()),
          reader_(given.samples(), mode, given.sample_rate_hz),
          earlier_slots_(std::min(mode.rsf - 1, 2)),
          samples_per_chip_(samples_per_chip(given))
    {
    }

    [[nodiscard]] search_grid grid() const override
    {
        const std::int64_t fragment_samples = ceil_to_int(
            static_cast<double>((mode_.msr + 2) * mode_.symbol.period_chips()) * samples_per_chip_);
        return {.stride_samples = search_.stride_samples(),
                .reach_samples = search_.reach_samples() + fragment_samples,
                .look_back_samples =
                    search_.stride_samples() + fragment_samples +
                    ceil_to_int(1.001 * earlier_slots_ * slot_chips * samples_per_chip_)};
    }

    dwell_result dwell(std::int64_t start, bool /*follows_on*/) override
    {
        const sync::dwell_result<sync::detection> seen = search_.dwell(stream_, start);
        dwell_sample_ = start;
        found_ = seen.found;
        return {.is_detected = found_.has_value(), .has_pulses = seen.has_pulses};
    }

    std::optional<finding> acquire(known_packets known) override
    {
        const bool is_known = std::any_of(known.begin(), known.end(), [&](const auto& packet) {
            return is_part_of(*packet, *found_);
        });
        std::optional<packet_guess> guess = is_known ? std::nullopt : locate(*found_);
        if (guess && starts_in(known, guess->at.time_of(0), guess->start_uncertainty_chips))
            guess.reset();
        return finding_of(guess, dwell_sample_);
    }

private:
    /// Whether the symbols are in step with those of a fragment, and touch it.
    [[nodiscard]] bool is_part_of(const packet_samples& packet, const sync::detection& found) const
    {
        constexpr double uncertainty_chips = 4;
        const auto period = static_cast<double>(mode_.symbol.period_chips());
        const double chips = packet.chips_into_fragment(found.first_symbol);
        return chips > -found.symbols * period && chips < mode_.msr * period &&
               std::abs(std::remainder(chips, period)) < uncertainty_chips;
    }

    /// The amplitude of each symbol that the detection's fragment could have, and its variance.
    std::pair<std::vector<sample>, double> amplitudes_around(const alignment& at,
                                                             const sync::detection& found)
    {
        const std::int64_t zero_tap = reader_.period_taps() / 4;
        pieces symbols;
        for (std::int64_t symbol = -mode_.msr; symbol < found.symbols + mode_.msr; ++symbol)
            symbols.push_back(reader_.read_symbols(
                at, std::array{symbol * mode_.symbol.period_chips()}, zero_tap));
        const piece mean = mean_of(std::span{symbols}.subspan(mode_.msr, found.symbols), at);
        const double density = std::max(dsp::noise_power(mean.response) * mean.pulses,
                                        1e-6 * dsp::energy(mean.response));
        const sync::matched_filter filter{mean.response, zero_tap,
                                          reader_.sampler().taps_per_chip(), density / mean.pulses,
                                          density};
        std::vector<sample> amplitudes;
        if (filter.pulse_energy == 0)
            return {};
        for (const piece& symbol : symbols)
            amplitudes.push_back(
                amplitude_or_erasure(mean_of({&symbol, 1}, at), zero_tap, filter, density));
        return {amplitudes, filter.amplitude_variance(symbols[0].pulses)};
    }

    /// The detection's own symbols made the filter, so they fit it even if they are noise. This
    /// is the power of the others in the fragment that ends at `last`, from running sums.
    [[nodiscard]] double power_beside(const sync::detection& found, std::span<const sample> sums,
                                      std::int64_t last) const
    {
        const std::int64_t before = last - mode_.msr;
        const std::int64_t from = std::clamp<std::int64_t>(mode_.msr - 1, before, last);
        const std::int64_t to =
            std::clamp<std::int64_t>(mode_.msr - 1 + found.symbols, before, last);
        return std::norm(sums[last] - sums[to] + sums[from] - sums[before]) /
               static_cast<double>(mode_.msr - (to - from));
    }

    /// The place and the clock at which a whole fragment's symbols add up best.
    std::optional<packet_guess> locate(const sync::detection& found)
    {
        constexpr double least_snr = 35;
        constexpr double least_fresh_snr = 10;
        constexpr int steps = 24;
        const auto period = static_cast<double>(mode_.symbol.period_chips());
        const alignment at{reader_.sampler().nominal_rates(), 0, found.first_symbol,
                           found.cfo_hz / mode_.symbol.carrier_hz / per_ppm};
        const auto [amplitudes, variance] = amplitudes_around(at, found);
        const double step_ppm =
            two_pi / 16 / at.rad_per_ppm(static_cast<double>(mode_.rsf_chips()));
        double best_snr = least_snr;
        double fresh_snr = 0;
        double scatter = 0;
        std::optional<alignment> best;
        std::vector<double> energies(amplitudes.size());
        std::transform_inclusive_scan(amplitudes.begin(), amplitudes.end(), energies.begin(),
                                      std::plus{},
                                      [](sample each) { return double{std::norm(each)}; });
        for (int step = -steps; step <= steps && !amplitudes.empty(); ++step) {
            std::vector<sample> sums = amplitudes;
            kernels::rotate(sums, 0, -step * step_ppm * at.rad_per_ppm(period));
            std::partial_sum(sums.begin(), sums.end(), sums.begin());
            for (std::int64_t last = mode_.msr; last < std::ssize(sums); ++last) {
                if (const double snr =
                        std::norm(sums[last] - sums[last - mode_.msr]) / (mode_.msr * variance);
                    snr > best_snr) {
                    best_snr = snr;
                    best = at.later_by(static_cast<double>(last + 1 - 2 * mode_.msr) * period);
                    best->ppm += step * step_ppm;
                    fresh_snr = power_beside(found, sums, last) / variance;
                    scatter = (energies[last] - energies[last - mode_.msr]) / variance - snr;
                }
            }
        }
        // A strong SYNC field of the same symbol leaks into every clock. Its symbols then scatter
        // about their mean by far more than the noise, and that scatter is the true noise.
        const double excess = scatter / (mode_.msr - 1);
        if (!best || fresh_snr < least_fresh_snr || (excess > 2 && best_snr < excess * least_snr))
            return std::nullopt;
        return packet_guess{
            *best,
            ppm_uncertainty_from(at, static_cast<double>(mode_.rsf_chips()), best_snr) + step_ppm,
            6.5 * period, earlier_slots_};
    }

    dsp::sample_window& stream_;
    const mms_mode& mode_;
    sync::preamble_search search_;
    fragment_reader reader_;
    int earlier_slots_;
    double samples_per_chip_;
    std::int64_t dwell_sample_ = 0;
    std::optional<sync::detection> found_;
};

/// A RIF does not repeat. Its start shows as a rise in power, and its key then gives delay and
/// clock.
class rif_finder : public packet_finder
{
public:
    rif_finder(const reception& given, const mms_mode& mode)
        : given_(given),
          mode_(mode),
          reader_(given.samples(), mode, given.sample_rate_hz),
          block_samples_(ceil_to_int(block_chips * samples_per_chip(given))),
          blocks_(mode.rif_chips / block_chips)
    {
    }

    [[nodiscard]] search_grid grid() const override
    {
        return {.stride_samples = block_samples_,
                .reach_samples = (2 * blocks_ + 2 * uncertainty_blocks) * block_samples_,
                .look_back_samples = (blocks_ + 2 * uncertainty_blocks) * block_samples_};
    }

    dwell_result dwell(std::int64_t start, bool follows_on) override
    {
        if (follows_on)
            energies_.pop_front();
        else
            energies_.clear();
        dwell_sample_ = start;
        while (std::ssize(energies_) < 3 * blocks_)
            energies_.push_back(dsp::energy(given_.samples().read(
                start + (std::ssize(energies_) - blocks_) * block_samples_, block_samples_)));
        rise_blocks_ = blocks_to_rise();
        return {.is_detected = rise_blocks_.has_value()};
    }

    std::optional<finding> acquire(known_packets known) override
    {
        const std::int64_t start = dwell_sample_ + *rise_blocks_ * block_samples_;
        return finding_of(
            starts_in(known, {start, 0}, uncertainty_blocks * block_chips) ? std::nullopt
                                                                           : locate(start),
            dwell_sample_ + std::min(*rise_blocks_ + uncertainty_blocks, blocks_) * block_samples_);
    }

private:
    static constexpr std::int64_t block_chips = 512;
    static constexpr std::int64_t uncertainty_blocks = 5;

    /// If the power rises at the dwell: the block within a fragment's length where it rises
    /// most.
    [[nodiscard]] std::optional<std::int64_t> blocks_to_rise() const
    {
        constexpr double least_deviations = 7;
        const std::int64_t known = (dwell_sample_ - given_.stream.start()) / block_samples_;
        if (known == 0)
            return 0; // a recording may begin with its packet
        const auto mean_of = [&](std::int64_t first, std::int64_t count) {
            return std::accumulate(energies_.begin() + first, energies_.begin() + first + count,
                                   0.0) /
                   static_cast<double>(count);
        };
        const auto before = [&](std::int64_t block) { return std::min(known + block, blocks_); };
        const auto rise_at = [&](std::int64_t block) {
            const auto weight = static_cast<double>(before(block) * blocks_ * block_samples_) /
                                static_cast<double>(2 * (before(block) + blocks_));
            return (mean_of(blocks_ + block, blocks_) -
                    mean_of(blocks_ + block - before(block), before(block))) *
                   std::sqrt(weight);
        };
        if (!(rise_at(0) > least_deviations * mean_of(blocks_ - before(0), before(0))))
            return std::nullopt;
        std::int64_t best = 0;
        for (std::int64_t block = 1; block <= blocks_; ++block)
            best = rise_at(block) > rise_at(best) ? block : best;
        return best;
    }

    /// A strong RIF at the wrong delay has side lobes with longer tails than noise has.
    [[nodiscard]] bool fits(const found_alignment& found, std::span<const float> signs)
    {
        constexpr double least_nats = 8;
        std::vector<sample> pulses =
            reader_.filter_rif(found.at, 0, reader_.pulse().taps, -reader_.pulse().peak_tap);
        pulses.resize(signs.size());
        return std::norm(
                   std::inner_product(pulses.begin(), pulses.end(), signs.begin(), sample{})) >
               2 * (std::log(found.cells) + least_nats) * dsp::energy(pulses);
    }

    std::optional<packet_guess> locate(std::int64_t start)
    {
        constexpr double start_uncertainty_chips = 50;
        constexpr std::size_t most_pulses = 8192; // more would slide apart
        const sync::frame_sampler& sampler = reader_.sampler();
        const alignment at{sampler.nominal_rates(), 0, {start, 0}, 0};
        const double max_ppm = given_.options->max_ppm();
        const std::int64_t reach_taps = uncertainty_blocks * block_chips * sampler.taps_per_chip();
        const std::size_t pulses = std::min(mode_.rif_pulses(), most_pulses);
        const auto chips = static_cast<std::int64_t>(pulses) * pulse_spacing_chips;
        const link_state link =
            given_.link.expected_alone(start, uncertainty_blocks * block_samples_)
                .value_or(given_.link);
        for (std::int64_t key = 0; key < std::min(mode_.schedule.candidates(link), most_blind_keys);
             ++key) {
            const std::vector<float> signs = mode_.schedule.candidate(link, key).signs(pulses);
            pieces parts;
            reader_.read_rif(at, 0, signs, parts_for(at, chips, max_ppm),
                             {2 * reach_taps, reach_taps}, parts);
            if (const auto found = search_clock(parts, {2 * reach_taps, reach_taps}, at,
                                                {max_ppm, max_ppm}, reader_, 0);
                found && fits(*found, signs))
                return packet_guess{
                    found->at,
                    0.6 * two_pi / 4 / at.rad_per_ppm(static_cast<double>(chips)) +
                        ppm_uncertainty_from(at, static_cast<double>(chips), found->snr),
                    start_uncertainty_chips};
        }
        return std::nullopt;
    }

    reception given_;
    const mms_mode& mode_;
    fragment_reader reader_;
    std::int64_t block_samples_;
    std::int64_t blocks_; ///< in a fragment
    std::int64_t dwell_sample_ = 0;
    std::deque<double> energies_; ///< of each block, from a fragment's length before the dwell on
    std::optional<std::int64_t> rise_blocks_;
};

} // namespace

std::unique_ptr<packet_finder> make_finder(const reception& given, const mms_mode& mode)
{
    if (mode.shr)
        return std::make_unique<shr_finder>(given, *mode.shr);
    if (mode.rsf > 0)
        return std::make_unique<rsf_finder>(given, mode);
    return std::make_unique<rif_finder>(given, mode);
}

} // namespace gr::uwbphy::phy::mms
