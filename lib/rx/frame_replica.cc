#include "rx/frame_replica.h"

#include "dsp/vector_ops.h"
#include "phy/descriptor.h"
#include "sync/burst_reader.h"
#include <gnuradio/uwbphy/core/error.h>

#include <numeric>

namespace gr::uwbphy::rx {
namespace {

constexpr std::int64_t stretch_chips = 2048;
constexpr std::int64_t padding = kernels::placed_row::padding;

sync::carrier_timing_tracker clock_of(const frame_report& report,
                                      const sync::frame_sampler& sampler)
{
    const impulse_response& response = *report.response;
    const double fraction = response.first_path_tap - std::floor(response.first_path_tap);
    return {sampler.nominal_rates(),
            report.rmarker + -fraction * report.sample_rate_hz / response.tap_rate_hz,
            {0, report.cfo_hz, 1, report.clock_ppm, 1}};
}

/// Near the carrier, where pulses have their power and the sampler's filter is flat.
double band_power(std::span<const sample> samples)
{
    constexpr std::array<kernels::shifted_tap, 3> low_pass{{{0, 0.25F}, {1, 0.5F}, {2, 0.25F}}};
    std::vector<sample> filtered(samples.size() - low_pass.size());
    kernels::sum_shifted(samples.data(), low_pass, filtered);
    return dsp::mean_power(filtered);
}

} // namespace

frame_replica::frame_replica(const frame_report& report, frame_plan plan,
                             sync::frame_sampler& sampler)
    : plan_(std::move(plan)),
      sampler_(&sampler),
      clock_(clock_of(report, sampler)),
      level_(power_from_db(report.level_dbfs)),
      pulse_variance_(1 / power_from_db(report.ep_n0_db))
{
    clock_.level.power = sync::frame_level::densest_ratio * level_;
    for (const planned_field& field : plan_.fields) {
        const std::int64_t chips = field.end_chip - field.first_chip;
        const std::int64_t parts = std::max<std::int64_t>(chips / stretch_chips, 1);
        for (std::int64_t part = 0; part < parts && chips > 0; ++part)
            stretches_.push_back({field.first_chip + chips * part / parts,
                                  field.first_chip + chips * (part + 1) / parts, field.name});
    }
    const impulse_response& response = *report.response;
    set_response(response.taps, -floor_to_int(response.first_path_tap),
                 dsp::noise_power(response.taps));
}

/// Keeps the taps around which the power stands out of the noise.
void frame_replica::set_response(std::vector<sample> taps, std::int64_t first_tap, double tap_noise)
{
    constexpr std::int64_t reach = 4;
    constexpr double dynamic_range = 1e-5; // chosen, as is the factor of 4 on the noise
    std::vector<float> powers(taps.size() + 2 * reach);
    dsp::powers_of(taps, &powers[reach]);
    const double least = (2 * reach + 1) * (4 * tap_noise + dynamic_range * dsp::energy(taps));
    for (std::int64_t tap = 0; tap < std::ssize(taps); ++tap)
        if (std::reduce(&powers[tap], &powers[tap + 2 * reach] + 1) < least)
            taps[tap] = 0;
    const auto is_kept = [](sample tap) { return tap != sample{}; };
    const auto first = std::find_if(taps.begin(), taps.end(), is_kept);
    const auto end = std::max(first, std::find_if(taps.rbegin(), taps.rend(), is_kept).base());
    first_tap_ = first_tap + (first - taps.begin());
    response_.assign(2 * padding + std::max<std::int64_t>(end - first, 1), 0);
    std::copy(first, end, &response_[padding]);
}

std::int64_t frame_replica::response_taps() const { return std::ssize(response_) - 2 * padding; }

std::int64_t frame_replica::tap_of(std::int64_t chip) const
{
    return (chip - plan_.rmarker_chips.front()) * sampler_->taps_per_chip() + first_tap_;
}

std::vector<sample> frame_replica::read(std::int64_t first_tap, std::int64_t taps)
{
    std::vector<sample> received(taps);
    sampler_->read(clock_, first_tap, received);
    return received;
}

dsp::suppression frame_replica::suppression_in(const stretch& part)
{
    const std::int64_t rmarker_chip = plan_.rmarker_chips.front();
    return sampler_->suppression_in(clock_, part.first_chip - rmarker_chip,
                                    part.end_chip - rmarker_chip);
}

frame_replica::fitted_stretch frame_replica::fit(const stretch& part)
{
    const std::int64_t first = tap_of(part.first_chip);
    fitted_stretch fitted{read(first, tap_of(part.end_chip) - first + response_taps())};
    for (std::int64_t chip = part.first_chip; chip < part.end_chip; ++chip)
        if (plan_.chips[chip] != 0)
            fitted.pulses.push_back({static_cast<std::uint32_t>(tap_of(chip) - first),
                                     static_cast<float>(plan_.chips[chip])});
    const dsp::suppression applied = suppression_in(part);
    if (part.field == "STS")
        decide_signs(fitted, applied);

    std::vector<kernels::placed_row> rows;
    rows.reserve(fitted.pulses.size());
    for (const kernels::shifted_tap pulse : fitted.pulses)
        rows.push_back({&response_[padding], pulse.offset, pulse.weight});
    fitted.rebuilt.resize(fitted.received.size());
    kernels::add_rows(rows, response_taps(), fitted.rebuilt);
    if (applied.is_active())
        fitted.whitened = sampler_->notches().behind(fitted.rebuilt, applied);
    const std::span<const sample> expected =
        fitted.is_whitened() ? fitted.whitened : fitted.rebuilt;
    if (const double energy = dsp::energy(expected); energy > 0)
        fitted.gain = dsp::correlate(fitted.received.data(), expected) / static_cast<float>(energy);
    // Signs that were decided on the samples fit whatever is there, also where the STS is not.
    constexpr float weakest_sts = 0.2F; // 14 dB under the preamble
    if (part.field == "STS" && std::abs(fitted.gain) < weakest_sts)
        fitted.gain = 0;
    dsp::scale(fitted.rebuilt, std::abs(fitted.gain));
    kernels::rotate(fitted.rebuilt, std::arg(fitted.gain), 0);
    return fitted;
}

void frame_replica::decide_signs(fitted_stretch& part, const dsp::suppression& applied) const
{
    const std::vector<sample> response =
        sampler_->notches().behind(std::span{response_}.subspan(padding, response_taps()), applied);
    const auto energy = static_cast<float>(dsp::energy(response));
    std::vector<sample> amplitudes;
    amplitudes.reserve(part.pulses.size());
    for (const kernels::shifted_tap pulse : part.pulses)
        amplitudes.push_back(
            energy > 0 ? dsp::correlate(&part.received[pulse.offset], response) / energy : 0);
    const sample squares =
        std::inner_product(amplitudes.begin(), amplitudes.end(), amplitudes.begin(), sample{});
    const sample back = std::polar(1.0F, -std::arg(squares) / 2);
    for (std::size_t n = 0; n < amplitudes.size(); ++n)
        part.pulses[n].weight = sync::expected_sign((amplitudes[n] * back).real(), pulse_variance_);
}

frame_replica::probe frame_replica::residual_in(const stretch& part)
{
    fitted_stretch fitted = fit(part);
    probe made{{}, suppression_in(part)};
    if (fitted.is_whitened())
        kernels::add_scaled(fitted.whitened.data(), -fitted.gain, fitted.received);
    else
        kernels::add_scaled(fitted.rebuilt.data(), -1, fitted.received);
    if (std::ssize(fitted.received) - 2 * response_taps() >= stretch_chips)
        made.taps.assign(fitted.received.begin() + response_taps(),
                         fitted.received.end() - response_taps());
    return made;
}

frame_replica::probe frame_replica::probe_beside(std::int64_t chip, std::int64_t first,
                                                 std::int64_t end)
{
    const std::int64_t from = chip - plan_.rmarker_chips.front();
    const auto sample_at = [&](std::int64_t at) {
        return clock_.time_of(static_cast<double>(at)).whole;
    };
    if (sample_at(from) < first || sample_at(from + stretch_chips) > end)
        return {};
    return {read(from * sampler_->taps_per_chip(), stretch_chips * sampler_->taps_per_chip()),
            suppression_in({chip, chip + stretch_chips, {}})};
}

bool frame_replica::leaves_interference(std::int64_t first, std::int64_t end, std::int64_t earlier)
{
    constexpr std::size_t stretches_per_probe = 6;
    constexpr std::size_t most_probes = 16;
    const std::size_t inside =
        std::clamp<std::size_t>(stretches_.size() / stretches_per_probe, 2, most_probes);
    std::vector<probe> probes;
    for (std::size_t n = 0; n < inside; ++n)
        probes.push_back(residual_in(stretches_[(2 * n + 1) * stretches_.size() / (2 * inside)]));
    const std::int64_t echo_chips = response_taps() / sampler_->taps_per_chip();
    const std::int64_t earlier_chips = ceil_to_int(
        static_cast<double>(earlier - clock_.time_of(0).whole) / clock_.samples_per_chip());
    for (const std::int64_t chip :
         {-stretch_chips - echo_chips, std::ssize(plan_.chips) + echo_chips,
          plan_.rmarker_chips.front() + earlier_chips + stretch_chips})
        probes.push_back(probe_beside(chip, first, end));

    // Powers compare only at the frequencies that the whitener has left alone in every probe.
    dsp::suppression free_band;
    for (const probe& each : probes)
        free_band.close_where_changed_by(each.applied);
    const double free_share = free_band.open_share(sampler_->channel_width_hz());
    constexpr double least_free_share = 0.1; // chosen: with less, only a search can tell
    if (free_share < least_free_share)
        return true;

    // A far weaker frame can hide in the replica's error, but seldom begins and ends with it.
    constexpr double hidden_share = 0.1;
    const double level = free_share * level_;
    double most = 0;
    double most_beside = 0;
    double least = std::numeric_limits<double>::infinity();
    for (std::size_t n = 0; n < probes.size(); ++n) {
        if (probes[n].taps.empty())
            continue;
        const double power = band_power(sampler_->notches().behind(probes[n].taps, free_band));
        least = std::min(least, power);
        if (n < inside)
            most = std::max(most, power);
        else if (n < inside + 2 && power < hidden_share * level)
            most_beside = std::max(most_beside, power);
    }
    // Chosen: a probe of noise scatters by about 2 %, and the replica's own error is 24 dB down.
    const double beyond_chance = 1 + 0.16 / std::sqrt(free_share);
    constexpr double model_error = 0.004;
    return most > beyond_chance * least + model_error * level ||
           most_beside > beyond_chance * least + square(model_error) * level;
}

/// Estimates the response again from the data alone. In SYNC, another sender with the same code and
/// carrier passes for an echo.
void frame_replica::estimate_from_data()
{
    const auto is_data = [](const stretch& part) { return part.field == "data"; };
    constexpr std::int64_t enough_stretches = 2;
    const bool has_data =
        std::count_if(stretches_.begin(), stretches_.end(), is_data) >= enough_stretches;
    std::vector<stretch> parts;
    constexpr std::size_t most_stretches = 32;
    for (const stretch& part : stretches_)
        if ((has_data ? is_data(part) : part.first_chip >= plan_.rmarker_chips.front()) &&
            parts.size() < most_stretches)
            parts.push_back(part);

    // Each round correlates what is left over with the pulses, and so takes their side lobes out.
    constexpr int rounds = 3;
    double tap_noise = 0;
    for (int round = 0; round < rounds; ++round) {
        std::vector<sample> sum(response_taps());
        std::vector<sample> own(sum.size());
        double weight = 0;
        double noise = 0;
        for (const stretch& part : parts) {
            fitted_stretch fitted = fit(part);
            if (fitted.is_whitened())
                continue;
            kernels::add_scaled(fitted.rebuilt.data(), -1, fitted.received);
            kernels::sum_shifted(fitted.received.data(), fitted.pulses, own);
            kernels::add_scaled(own.data(), std::conj(fitted.gain), sum);
            const double part_weight =
                std::norm(fitted.gain) * static_cast<double>(fitted.pulses.size());
            weight += part_weight;
            noise += part_weight * dsp::mean_power(fitted.received);
        }
        if (!(weight > 0))
            return;
        kernels::add_scaled(sum.data(), static_cast<float>(1 / weight),
                            std::span{response_}.subspan(padding, sum.size()));
        tap_noise = noise / square(weight);
    }
    set_response({response_.begin() + padding, response_.end() - padding}, first_tap_, tap_noise);
}

std::pair<std::int64_t, std::vector<sample>> frame_replica::rebuild()
{
    estimate_from_data();
    const int taps_per_chip = sampler_->taps_per_chip();
    constexpr double half_span = 12;
    const dsp::interpolator filter = dsp::interpolator::low_pass(0.5, half_span, 8);
    const std::int64_t margin = 2 * filter.reach();
    const std::int64_t first_tap = tap_of(0) - margin;
    std::vector<sample> taps(tap_of(std::ssize(plan_.chips)) + response_taps() + margin -
                             first_tap);
    for (const stretch& part : stretches_) {
        const std::vector<sample> rebuilt = fit(part).rebuilt;
        kernels::add_scaled(
            rebuilt.data(), 1,
            std::span{taps}.subspan(tap_of(part.first_chip) - first_tap, rebuilt.size()));
    }

    // Back to the stream's own clock and carrier.
    const double first_chip = static_cast<double>(first_tap + filter.reach()) / taps_per_chip;
    const sample_time start = clock_.time_of(first_chip);
    const double step = taps_per_chip / clock_.samples_per_chip();
    const double position = (1 - start.fraction) * step;
    std::vector<sample> samples(
        floor_to_int(static_cast<double>(std::ssize(taps) - margin) / step) - 2);
    filter.read(&taps[filter.reach()], position, step, samples);
    kernels::rotate(samples, clock_.phase_rad().at(first_chip + position / taps_per_chip),
                    clock_.phase_rad().slope / clock_.samples_per_chip());
    return {start.whole + 1, std::move(samples)};
}

replica_fitter::replica_fitter(dsp::sample_window& stream, const settings& options,
                               double sample_rate_hz)
    : stream_(stream),
      options_(phy::without_frame_options_or_keys(options)),
      sample_rate_hz_(sample_rate_hz)
{
    // Only the reports of a scan have the gap.
    options_ = options_.edited([&](typed_options& own) { own.sts_gaps = options->sts_gaps; });
}

std::int64_t replica_fitter::reach_samples() const
{
    constexpr double longest_response_and_probe_s = 9e-6;
    return ceil_to_int(longest_response_and_probe_s * sample_rate_hz_);
}

std::optional<frame_replica> replica_fitter::fit(const frame_report& report)
{
    if (report.fields.size() < 3 || !report.response) // an MMS fragment
        return std::nullopt;
    const frame_mode mode = phy::settable_part(report.mode);
    try {
        if (!senders_.contains(mode)) {
            constexpr std::size_t most_kept = 32;
            if (senders_.size() == most_kept)
                senders_.clear();
            auto format = phy::make_air_format(options_.with(mode), sample_rate_hz_);
            sync::frame_sampler sampler{stream_, format->preamble(), sample_rate_hz_};
            senders_.emplace(mode, sender{std::move(format), std::move(sampler)});
        }
        sender& from = senders_.at(mode);
        const std::size_t fcs_octets = std::min(from.format->fcs_octets(), report.psdu.size());
        return frame_replica{
            report,
            from.format->plan(std::span{report.psdu}.first(report.psdu.size() - fcs_octets), 0),
            from.sampler};
    } catch (const input_error&) { // a header can name what no transmitter would send
        return std::nullopt;
    }
}

} // namespace gr::uwbphy::rx
