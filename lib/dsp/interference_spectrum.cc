#include "dsp/interference_spectrum.h"

#include "core/units.h"

#include <algorithm>
#include <numeric>

namespace gr::uwbphy::dsp {
namespace {

constexpr double floor_window_hz = 40e6;
constexpr double flat_share = 0.39; ///< of the sample rate on each side, behind a radio's filter
/// The lowest of nine such means of noise is 0.85 of its power, and a smoothed bin scatters by a
/// fifth. So a bin of noise exceeds the ceiling c once in six times, by little, and the threshold
/// once in a million.
constexpr double floor_bias = 0.85;
constexpr double ceiling_over_floor = 1.4;
constexpr double threshold_over_floor = 2.8;

} // namespace

std::int64_t interference_spectrum::core_bins(std::size_t bins, double sample_rate_hz)
{
    constexpr double core_hz = 190e6; // within the 400 MHz of an X410
    return floor_to_int(std::min(core_hz / sample_rate_hz, flat_share) * static_cast<double>(bins));
}

interference_spectrum::interference_spectrum(std::span<const float> powers, double sample_rate_hz)
    : powers_(powers.size()), bin_hz_(sample_rate_hz / static_cast<double>(powers.size()))
{
    // The limit keeps a strong band from spreading to the bin beside it. Noise seldom gets to it.
    constexpr float most_rise = 2.5;
    const std::size_t mask = powers.size() - 1;
    for (std::size_t bin = 0; bin < powers.size(); ++bin)
        powers_[bin] =
            std::clamp((powers[(bin - 1) & mask] + powers[bin] + powers[(bin + 1) & mask]) / 3,
                       powers[bin] / 2, most_rise * powers[bin]);
    floor_ = lowest_mean_within(core_bins(powers.size(), sample_rate_hz));
}

bool interference_spectrum::has_interference() const
{
    constexpr double harmless_hz = 25e6; // as much as that of noise costs a 500 MHz pulse 0.2 dB
    const double sample_rate_hz = bin_hz_ * static_cast<double>(powers_.size());
    return floor_ > 0 && excess_power(sample_rate_hz) * sample_rate_hz > harmless_hz * floor_;
}

double interference_spectrum::excess_power(double reach_hz) const
{
    const std::size_t reach =
        std::min<std::size_t>(floor_to_int(reach_hz / bin_hz_), powers_.size() / 2);
    const auto threshold = static_cast<float>(threshold_over_floor * floor_);
    float excess = 0;
    for (const std::span side : {std::span{powers_}.first(reach), std::span{powers_}.last(reach)})
        excess +=
            std::transform_reduce(side.begin(), side.end(), 0.0F, std::plus{},
                                  [=](float power) { return std::max(power - threshold, 0.0F); });
    return excess / static_cast<double>(powers_.size());
}

double interference_spectrum::lowest_mean_within(std::int64_t reach_bins) const
{
    const std::int64_t window = std::min(ceil_to_int(floor_window_hz / bin_hz_), reach_bins);
    double sum = 0;
    double lowest = std::numeric_limits<double>::infinity();
    for (std::int64_t bin = -reach_bins; bin <= reach_bins; ++bin) {
        sum += at(bin) - (bin - window >= -reach_bins ? at(bin - window) : 0);
        if (bin + 1 - window >= -reach_bins)
            lowest = std::min(lowest, sum);
    }
    return lowest / static_cast<double>(window);
}

/// Where no filter cuts the noise, the band's outer parts show it without frames and skirts.
double interference_spectrum::noise_power() const
{
    constexpr double least_share = 0.1; // chosen: a radio's filter cuts deeper
    const double outer =
        lowest_mean_within(floor_to_int(flat_share * static_cast<double>(powers_.size())));
    return (outer > least_share * floor_ ? outer : floor_) / floor_bias;
}

std::optional<interferer> interference_spectrum::interferer_within(double width_hz) const
{
    const std::int64_t nyquist = std::ssize(powers_) / 2;
    const std::int64_t reach = std::min(floor_to_int(width_hz / 2 / bin_hz_), nyquist - 1);
    const auto excess_at = [&](std::int64_t bin) {
        return std::abs(bin) < nyquist && at(bin) > threshold_over_floor * floor_ ? at(bin) - floor_
                                                                                  : 0;
    };
    double total = 0;
    std::int64_t peak = 0;
    for (std::int64_t bin = -reach; bin <= reach; ++bin) {
        total += excess_at(bin);
        peak = at(bin) > at(peak) ? bin : peak;
    }
    if (total == 0)
        return std::nullopt;
    interferer found{total / static_cast<double>(powers_.size()), noise_power()};

    // The band around the peak. Wi-Fi's mask is 20 dB down at its edge, and echoes cut narrow gaps.
    constexpr double edge_share = 0.02;
    constexpr std::int64_t widest_gap = 3;
    const auto edge_towards = [&](std::int64_t way) {
        std::int64_t edge = peak;
        for (std::int64_t bin = peak; std::abs(bin - edge) <= widest_gap; bin += way)
            edge = excess_at(bin) > edge_share * at(peak) ? bin : edge;
        return edge;
    };
    const std::int64_t low = edge_towards(-1);
    const std::int64_t high = edge_towards(1);
    double sum = 0;
    double first_moment = 0;
    double second_moment = 0;
    for (std::int64_t bin = low; bin <= high; ++bin) {
        sum += excess_at(bin);
        first_moment += excess_at(bin) * static_cast<double>(bin);
        second_moment += excess_at(bin) * square(static_cast<double>(bin));
    }
    found.centre_hz = first_moment / sum * bin_hz_;
    found.band_power = sum / static_cast<double>(powers_.size());
    // Chosen: a frame's echoes do not make its spectrum fall by 8 dB for 12 MHz at both edges.
    constexpr double least_step = 6;
    const auto is_edge = [&](std::int64_t edge, std::int64_t way) {
        const double inside = std::max({at(edge), at(edge - way), at(edge - 2 * way)});
        return std::min(inside, sum / static_cast<double>(high - low + 1)) >
               least_step * std::max({at(edge + 2 * way), at(edge + 3 * way), at(edge + 4 * way)});
    };
    if (is_edge(low, -1) && is_edge(high, 1)) {
        // A flat band has the variance width² / 12. The window and the smoothing add to it.
        constexpr double added_bins2 = 0.7;
        const double variance = second_moment / sum - square(first_moment / sum);
        found.width_hz = std::sqrt(12 * std::max(variance - added_bins2, 0.0)) * bin_hz_;
    }
    return found;
}

suppression interference_spectrum::whitening(double channel_width_hz) const
{
    suppression made{powers_, bin_hz_, floor_, interferer_within(channel_width_hz)};
    // Where little lies near the floor, that is only the low end of a skirt. The spectrum then goes
    // on falling towards the band's edge, where the best of the signal is, so gains may exceed 1.
    constexpr double near_ratio = 2;
    constexpr float most_boost = 2; // chosen: more would only raise a filter's stop band
    const std::int64_t reach =
        core_bins(powers_.size(), bin_hz_ * static_cast<double>(powers_.size()));
    std::int64_t near_bins = 0;
    for (std::int64_t bin = -reach; bin <= reach; ++bin)
        near_bins += at(bin) < near_ratio * floor_ ? 1 : 0;
    const auto ceiling = static_cast<float>(ceiling_over_floor * floor_);
    const float least = near_bins < reach * 2 / 3 ? ceiling / square(most_boost) : ceiling;
    for (float& gain : made.gains)
        gain = std::sqrt(ceiling / std::max(gain, least));
    return made;
}

} // namespace gr::uwbphy::dsp
