#include "sync/notch_model.h"

#include "core/units.h"
#include "dsp/conjugate_gradients.h"
#include "kernels/kernels.h"

#include <bit>

namespace gr::uwbphy::sync {
namespace {

/// The variance that filling the notch adds to a path's amplitude, over the pulse's energy, where
/// the fit had this share of the pulse. It is chosen: in the 802.15.3a models, with and without a
/// radio's filter, few precursors that are left exceed four such deviations.
double filling_error(double fitted_share)
{
    constexpr double most_error = 0.02; // only the strongest paths then count
    return std::min(5e-4 * square(1 / fitted_share - 1), most_error);
}

/// A notch of 20 MHz rings for about so long.
constexpr double ringing_s = 60e-9;

} // namespace

notch_model::notch_model(std::shared_ptr<const dsp::pulse> shape, double sample_rate_hz,
                         double tap_rate_hz, int taps_per_chip)
    : shape_(std::move(shape)),
      sample_rate_hz_(sample_rate_hz),
      tap_rate_hz_(tap_rate_hz),
      taps_per_chip_(taps_per_chip)
{
}

notch_model::band& notch_model::band_for(std::size_t taps)
{
    const std::size_t bins = std::bit_ceil(taps);
    if (const auto known = bands_.find(bins); known != bands_.end())
        return known->second;
    band made{dsp::circular_filter{bins}};
    for (std::size_t bin = 0; bin < bins; ++bin)
        made.hz.push_back(tap_rate_hz_ *
                          std::remainder(static_cast<double>(bin) / static_cast<double>(bins), 1));
    const dsp::pulse::sampled sent =
        shape_->fitted_to(std::min(sample_rate_hz_, tap_rate_hz_)).sampled_at(tap_rate_hz_);
    std::vector<sample> circular(bins);
    for (std::int64_t tap = 0; tap < std::ssize(sent.taps); ++tap)
        circular[(tap - sent.peak_tap) & (bins - 1)] += sent.taps[tap];
    dsp::scale(circular, 1 / std::sqrt(dsp::energy(circular)));
    const std::span spectrum = made.filter.spectrum_of(circular);
    made.pulse.assign(spectrum.begin(), spectrum.end());
    return bands_.emplace(bins, std::move(made)).first->second;
}

std::vector<float> notch_model::band::gains_of(const dsp::suppression& applied) const
{
    return applied.gains_in(hz.size(), hz[1]);
}

double notch_model::band::passed_share(std::span<const float> gains) const
{
    std::vector<sample> passed(pulse.size());
    kernels::weigh(pulse.data(), gains, passed.data());
    return dsp::mean_power(passed);
}

double notch_model::band::notched_share(std::span<const float> gains) const
{
    constexpr double most_share = 0.999; // so that what is left can be divided by
    return std::clamp(1 - passed_share(gains), 0.0, most_share);
}

/// The edge is a change point: beyond it, on both sides, the response has far less power than the
/// pulse and the band's middle foretell.
std::vector<float> notch_model::within_radio(band& own, std::span<const sample> response,
                                             std::vector<float> gains, double tap_noise)
{
    constexpr double sure_hz = 170e6; // any radio that can receive these pulses is flat so far
    constexpr double slope_hz = 20e6; // chosen, for the filter's transition
    constexpr double least_share = 0.25;
    const std::span spectrum = own.filter.spectrum_of(response);
    const std::size_t bins = spectrum.size();
    const auto on_both_sides = [&](std::size_t bin) {
        return std::pair{std::norm(spectrum[bin]) + std::norm(spectrum[bins - bin]) -
                             2 * tap_noise * static_cast<double>(response.size()),
                         std::norm(own.pulse[bin] * gains[bin]) +
                             std::norm(own.pulse[bins - bin] * gains[bins - bin])};
    };
    double seen = 0;
    double foretold = 0;
    std::size_t sure_bins = 1;
    for (; sure_bins < bins / 2 && own.hz[sure_bins] < sure_hz + slope_hz; ++sure_bins) {
        seen += on_both_sides(sure_bins).first;
        foretold += on_both_sides(sure_bins).second;
    }
    double lack = 0;
    double most_lack = 0;
    double edge_hz = std::numeric_limits<double>::infinity();
    for (std::size_t bin = bins / 2 - 1; bin >= sure_bins; --bin) {
        const auto [power, pulse_power] = on_both_sides(bin);
        lack += least_share * seen / foretold * pulse_power - power;
        if (lack > most_lack) {
            most_lack = lack;
            edge_hz = own.hz[bin] - slope_hz;
        }
    }
    for (std::size_t bin = 0; bin < bins; ++bin)
        gains[bin] = std::abs(own.hz[bin]) < edge_hz ? gains[bin] : 0;
    return gains;
}

/// The response has unit energy. The numbers of rounds and steps, the tail and the model's error
/// are chosen. That error starts high and falls, so that the strong paths settle first.
std::vector<sample> notch_model::fit_paths(band& own, std::span<const sample> response,
                                           std::span<const float> gains, double noise) const
{
    constexpr int rounds = 8;
    constexpr int steps = 6;
    constexpr double tail_chips = 2;
    constexpr double last_model_error = 2e-4;
    constexpr double first_model_error = 30 * last_model_error;
    const std::size_t bins = gains.size();
    std::vector<float> powers(bins);
    std::vector<sample> matched(bins);
    const std::span spectrum = own.filter.spectrum_of(response);
    for (std::size_t bin = 0; bin < bins; ++bin) {
        powers[bin] = std::norm(own.pulse[bin] * gains[bin]);
        matched[bin] = kernels::product(spectrum[bin], std::conj(own.pulse[bin]));
    }
    own.filter.from_spectrum(matched.data(), gains, matched);

    const auto passed = static_cast<float>(own.passed_share(gains));
    const auto decay = static_cast<float>(std::exp(-1 / (tail_chips * taps_per_chip_)));
    std::vector<sample> paths(bins);
    std::vector<sample> rest(bins);
    std::vector<float> penalties(bins);
    std::vector<float> preconditioner(bins);
    const dsp::linear_map system = [&](std::span<const sample> in, std::span<sample> out) {
        own.filter.apply(in, powers, out);
        kernels::add_weighed(in.data(), penalties, out.data());
    };
    for (int round = 0; round < rounds; ++round) {
        const auto variance = static_cast<float>(
            2 * noise + first_model_error *
                            std::pow(last_model_error / first_model_error, round / (rounds - 1.0)));
        constexpr float least_prior = 1e-12F;
        float tail = 0;
        for (std::size_t tap = 0; tap < bins; ++tap) {
            const float power = std::norm(round == 0 ? matched[tap] / passed : paths[tap]);
            tail = decay * tail + (1 - decay) * power + least_prior;
            penalties[tap] = variance / (power + tail);
            preconditioner[tap] = 1 / (passed + penalties[tap]);
        }
        system(paths, rest);
        kernels::add_scaled(matched.data(), -1, rest);
        const std::vector<sample> error =
            dsp::solve_hermitian(system, rest, steps, 1e-4F, [&](auto in, auto out) {
                kernels::weigh(in.data(), preconditioner, out.data());
            });
        kernels::add_scaled(error.data(), -1, paths);
    }
    return paths;
}

void notch_model::fill_notch(band& own, std::span<sample> response, std::span<const float> gains,
                             std::span<const float> fitted, double noise) const
{
    const double energy = dsp::energy(response);
    if (!std::isnormal(static_cast<float>(energy)) || !(own.passed_share(fitted) > 0))
        return;
    dsp::scale(response, 1 / std::sqrt(energy));
    std::vector<sample> model = fit_paths(own, response, fitted, noise / energy);
    dsp::multiply(own.filter.spectrum_of(model).data(), own.pulse.data(), model);
    std::vector<float> weights(gains.size());
    std::ranges::transform(gains, weights.begin(),
                           [](float gain) { return std::max(1 - square(gain), 0.0F); });
    own.filter.from_spectrum(model.data(), weights, model);
    std::ranges::transform(gains, weights.begin(),
                           [](float gain) { return std::min(gain, 1 / gain); });
    own.filter.apply(response, weights, response);
    kernels::add_scaled(model.data(), 1, response);
    dsp::scale(response, std::sqrt(energy));
}

channel_estimate notch_model::restored(channel_estimate whitened)
{
    whitened.is_restored = true;
    if (!whitened.suppressed.is_active())
        return whitened;
    band& own = band_for(whitened.response.size());
    const std::vector<float> gains = own.gains_of(whitened.suppressed);
    whitened.notched_share = own.notched_share(gains);
    if (whitened.is_power)
        return whitened;

    channel_estimate made = whitened;
    const std::vector<float> fitted = within_radio(own, made.response, gains, made.tap_noise);
    fill_notch(own, made.response, gains, fitted, made.band_noise);
    made.filter = {made.response, made.zero_tap, taps_per_chip_, made.tap_noise,
                   made.noise_density};
    if (made.filter.pulse_energy == 0)
        return whitened;
    made.band_noise = made.band_noise / (1 - made.notched_share) +
                      filling_error(std::min(own.passed_share(fitted), 1.0)) *
                          std::min(4 * made.notched_share, 1.0) * made.filter.pulse_energy;
    return made;
}

/// With the gains A of the open estimate x and G of the other one z, the difference A (z − g G x)
/// is only noise if both have the same paths, for the least-squares gain g. Any other path in it is
/// restored as usual.
channel_estimate notch_model::restored_against(channel_estimate whitened,
                                               const channel_estimate& open)
{
    whitened.is_restored = true;
    if (!whitened.suppressed.is_active() && !open.suppressed.is_active())
        return whitened;
    band& own = band_for(open.response.size());
    const std::vector<float> open_gains = own.gains_of(open.suppressed);
    std::vector<float> common = own.gains_of(whitened.suppressed);
    std::ranges::transform(common, open_gains, common.begin(), std::multiplies{});

    const std::span<const sample> known = std::span{open.response}.first(open.end_tap());
    const std::span difference = std::span{whitened.response}.first(known.size());
    std::vector<sample> expected(known.size());
    own.filter.apply(known, common, expected);
    own.filter.apply(difference, open_gains, difference);
    const auto expected_energy = static_cast<float>(dsp::energy(expected));
    const sample gain = !std::isnormal(expected_energy)
                            ? 0
                            : dsp::correlate(difference.data(), expected) / expected_energy;
    kernels::add_scaled(expected.data(), -gain, difference);
    constexpr double model_error = 2e-3; // chosen: the gains are means over many symbols
    const double noise = whitened.band_noise + std::norm(gain) * open.band_noise;
    fill_notch(own, difference, common, within_radio(own, expected, common, 0),
               noise + model_error * expected_energy * std::norm(gain));
    kernels::add_scaled(known.data(), gain, difference);
    whitened.notched_share = own.notched_share(common);
    whitened.band_noise =
        whitened.band_noise / (1 - whitened.notched_share) + std::norm(gain) * open.band_noise;
    return whitened;
}

std::vector<sample> notch_model::behind(std::span<const sample> taps,
                                        const dsp::suppression& applied)
{
    std::vector<sample> passed(taps.begin(), taps.end());
    if (!applied.is_active())
        return passed;
    // By overlap-save, since an FFT that outgrows the first cache costs twice as much for each tap.
    const std::int64_t margin = ceil_to_int(ringing_s * tap_rate_hz_);
    band& own = band_for(std::min(std::ssize(taps) + 2 * margin, 16 * margin));
    const std::vector<float> gains = own.gains_of(applied);
    const std::int64_t step = std::ssize(gains) - 2 * margin;
    std::vector<sample> piece(gains.size());
    for (std::int64_t first = 0; first < std::ssize(taps); first += step) {
        const std::int64_t lead = std::min(first, margin);
        const std::int64_t left = std::ssize(taps) - first;
        own.filter.apply(taps.subspan(first - lead, lead + std::min(left, step + margin)), gains,
                         piece);
        std::copy_n(&piece[lead], std::min(left, step), &passed[first]);
    }
    return passed;
}

matched_filter notch_model::filter_behind(const channel_estimate& channel,
                                          const dsp::suppression& now)
{
    const std::int64_t margin = ceil_to_int(ringing_s * tap_rate_hz_);
    matched_filter filter = channel.filter;
    std::vector<sample> pulse(filter.amplitude_taps.size() + 2 * margin);
    std::ranges::copy(filter.amplitude_taps, &pulse[margin]);
    const double filter_energy = dsp::energy(pulse);

    band& own = band_for(pulse.size());
    std::vector<float> gains = own.gains_of(now);
    if (!channel.is_restored) {
        // Its own gains are divided out where they have left something, as by a Wiener filter.
        constexpr float least_power = 0.05F; // chosen
        std::ranges::transform(
            gains, own.gains_of(channel.suppressed), gains.begin(), [](float wanted, float had) {
                return wanted * had * (1 + least_power) / (square(had) + least_power);
            });
    }
    own.filter.apply(pulse, gains, pulse);
    constexpr double cut_share = 0.005; // at each end, which costs 0.04 dB
    const auto [from, to] = trim_ends(pulse, cut_share);
    const double passed = dsp::energy(pulse) / filter_energy;
    if (!(passed > 0))
        return filter;

    const std::span kept = std::span{pulse}.subspan(from, to - from);
    std::vector<sample> taps(kept.begin(), kept.end());
    dsp::scale(taps, 1 / passed);
    dsp::scale(kept, 1 / filter_energy);
    filter.set_taps(taps, filter.first_tap - margin + from, kept, taps_per_chip_);
    // The skirts of a strong interferer raise the whitener's floor, as the frame itself does. And
    // a strong preamble's noise can hold an interferer that is whitened only in a weaker field.
    const double own_density = filter.pulse_energy * channel.pulses_per_tap * taps_per_chip_;
    const double floor_density = now.floor_power * tap_rate_hz_ / sample_rate_hz_;
    constexpr double most_over_floor = 2; // the whitener leaves less
    const double density = now.is_active()
                               ? std::clamp(channel.noise_density, floor_density - own_density,
                                            most_over_floor * floor_density)
                               : channel.noise_density;
    filter.pulse_variance *= density / channel.noise_density / passed;
    filter.pulse_energy *= passed;
    return filter;
}

} // namespace gr::uwbphy::sync
