#include "sync/first_path.h"

#include "core/units.h"
#include "dsp/interpolator.h"
#include "dsp/vector_ops.h"

#include <algorithm>

namespace gr::uwbphy::sync {
namespace {

struct path {
    double tap;
    double amplitude;
};

/// Closes in on the peak of |filtered| near `tap`.
path peak_near(std::span<const sample> filtered, double tap)
{
    const auto height = [&](double at) { return std::abs(dsp::value_between(filtered, at)); };
    for (const double step : {1.0, 0.25, 0.1})
        tap += step * dsp::parabolic_peak(height(tap - step), height(tap), height(tap + step));
    return {tap, height(tap)};
}

} // namespace

first_path_finder::first_path_finder(const dsp::pulse& shape, double sample_rate_hz,
                                     double tap_rate_hz)
    : pulse_(shape.fitted_to(tap_rate_hz).sampled_at(tap_rate_hz)),
      side_lobe_taps_(1.2 * tap_rate_hz / std::numbers::pi /
                      std::min(shape.occupied_bandwidth_hz(0.8), 0.8 * sample_rate_hz))
{
    dsp::scale(pulse_.taps, 1 / std::sqrt(dsp::energy(pulse_.taps)));
}

/// From the start of the period to the end of the matched filter.
std::vector<sample> first_path_finder::filtered_response(const channel_estimate& channel) const
{
    std::vector<sample> surrounded(channel.response.size() + pulse_.taps.size());
    std::copy(channel.response.begin(), channel.response.end(), &surrounded[pulse_.peak_tap]);
    std::vector<sample> filtered(channel.end_tap());
    for (std::size_t tap = 0; tap < filtered.size(); ++tap)
        filtered[tap] = dsp::correlate(&surrounded[tap], pulse_.taps);
    return filtered;
}

sample first_path_finder::amplitude_at(const channel_estimate& channel, double tap) const
{
    return dsp::value_between(filtered_response(channel),
                              tap + static_cast<double>(channel.zero_tap));
}

double first_path_finder::find(const channel_estimate& channel) const
{
    const std::vector<sample> filtered = filtered_response(channel);
    const std::int64_t filter_start = channel.zero_tap + channel.filter.first_tap;
    const std::int64_t end = std::ssize(filtered);
    std::vector<float> powers(end);
    dsp::powers_of(filtered, powers.data());

    const std::int64_t strongest =
        std::max_element(&powers[std::max<std::int64_t>(filter_start, 0)], powers.data() + end) -
        powers.data();
    std::vector<path> paths{peak_near(filtered, static_cast<double>(strongest))};

    // Noise gets to these in one of 4 million taps, and in one of 70 000 million. A path far ahead
    // of all the energy that the matched filter found is unlikely, and needs the second.
    constexpr double near_deviations = 3.9;
    constexpr double far_deviations = 5;
    constexpr double dynamic_range = 0.05;
    for (std::int64_t tap = strongest - 1; tap > 0; --tap) {
        const double deviations = tap >= filter_start ? near_deviations : far_deviations;
        const double least_amplitude = std::max(deviations * std::sqrt(channel.band_noise),
                                                dynamic_range * paths[0].amplitude);
        if (powers[tap] < square(least_amplitude) / 2 || powers[tap] < powers[tap - 1] ||
            powers[tap] <= powers[tap + 1])
            continue;
        const path found = peak_near(filtered, static_cast<double>(tap));
        double side_lobe = 0;
        for (const path& later : paths)
            side_lobe =
                std::max(side_lobe, later.amplitude * side_lobe_taps_ / (later.tap - found.tap));
        if (found.amplitude > least_amplitude + side_lobe)
            paths.push_back(found);
    }
    return paths.back().tap - static_cast<double>(channel.zero_tap);
}

} // namespace gr::uwbphy::sync
