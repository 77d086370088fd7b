#include "sync/equaliser.h"

#include "core/units.h"
#include "dsp/fft.h"
#include "dsp/vector_ops.h"

#include <algorithm>
#include <bit>

namespace gr::uwbphy::sync {
namespace {

/// How far the equaliser may reach beyond each end of the response.
constexpr std::int64_t equaliser_reach_chips = 64;

/// The power that the other pulses leave in a filter's output, for a response without a margin.
double echo_power(std::span<const sample> filter, std::span<const sample> response,
                  std::int64_t margin, std::int64_t step)
{
    double power = 0;
    const std::int64_t size = std::ssize(response);
    for (std::int64_t at = margin - round_down(margin + size, step); at < std::ssize(filter);
         at += step) {
        const std::int64_t from = std::max<std::int64_t>(at, 0);
        const std::int64_t to = std::min(at + size, std::ssize(filter));
        if (at != margin && from < to)
            power +=
                std::norm(dsp::correlate(&response[from - at], filter.subspan(from, to - from)));
    }
    return power;
}

/// Starts `margin` taps before the response, and ends as many after it.
std::vector<sample> mmse_taps(std::span<const sample> response, std::int64_t margin,
                              std::size_t step, double density, double noise)
{
    const std::size_t length = response.size() + 2 * margin;
    const std::size_t grid_bins = std::bit_ceil(2 * length / step);
    dsp::fft forward{grid_bins * step};
    dsp::fft inverse{grid_bins * step, dsp::fft::direction::inverse};
    std::copy(response.begin(), response.end(), &forward.input()[margin]);
    const std::span spectrum = forward.run();

    std::vector<double> disturbance(grid_bins, noise);
    for (std::size_t bin = 0; bin < spectrum.size(); ++bin)
        disturbance[bin % grid_bins] +=
            density * std::norm(spectrum[bin]) / static_cast<double>(step);
    for (std::size_t bin = 0; bin < spectrum.size(); ++bin)
        inverse.input()[bin] = spectrum[bin] / static_cast<float>(disturbance[bin % grid_bins]);
    const std::span taps = inverse.run().first(length);
    return {taps.begin(), taps.end()};
}

} // namespace

matched_filter equaliser_for(matched_filter filter, int taps_per_chip, pulse_grid grid)
{
    // All on the scale of a response with unit energy.
    std::vector<sample> response = filter.amplitude_taps;
    const double matched_norm = std::sqrt(dsp::energy(response));
    dsp::scale(response, 1 / matched_norm);
    const std::int64_t step = std::int64_t{grid.spacing_chips} * taps_per_chip;
    const double noise = filter.pulse_variance;
    constexpr double least_noise = 3e-3; // chosen: beyond 25 dB the filter would only grow longer
    constexpr double harmless_share = 0.02; // echoes of this share of the noise cost 0.09 dB
    const double matched_echoes = grid.density * echo_power(response, response, 0, step);
    if (matched_echoes < std::max(harmless_share * noise, least_noise)) {
        filter.pulse_variance += matched_echoes;
        return filter;
    }

    const std::int64_t margin = equaliser_reach_chips * taps_per_chip;
    std::vector<sample> taps =
        mmse_taps(response, margin, step, grid.density, std::max(noise, least_noise));
    const auto [from, to] = trim_ends(taps, 2e-4);
    dsp::scale(taps, 1 / dsp::correlate(&taps[margin], response).real());
    filter.pulse_variance =
        noise * dsp::energy(taps) + grid.density * echo_power(taps, response, margin, step);

    dsp::scale(taps, matched_norm);
    const std::span<const sample> kept = std::span{taps}.subspan(from, to - from);
    std::vector<sample> aligned(taps.size());
    std::copy(response.begin(), response.end(), &aligned[margin]);
    dsp::scale(aligned, 1 / matched_norm);
    filter.set_taps(kept, filter.first_tap - margin + from,
                    std::span{aligned}.subspan(from, to - from), taps_per_chip);
    return filter;
}

} // namespace gr::uwbphy::sync
