#include "sync/pulse_train.h"

#include "kernels/kernels.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::uwbphy::sync {

namespace {

struct grid_peak {
    double deviations = 0;
    std::size_t first_lag = 0;
    std::size_t lags = 0;
};

/// The window of a circular row of sums that stands out most.
grid_peak best_peak(std::span<const float> row, double usual, double deviation)
{
    std::vector<float> sums(row.begin(), row.end());
    sums.insert(sums.end(), row.begin(), row.begin() + std::ssize(row) / 8);
    grid_peak best;
    for (std::size_t lags = 1; 16 * lags <= row.size() && deviation > 0; lags *= 2) {
        // A shift of 0 doubles every sum.
        const auto width = static_cast<double>(lags);
        const float highest = kernels::widen_windows(sums, lags / 2);
        if (const double height = (highest / 2 - width * usual) / (deviation * std::sqrt(width));
            height > best.deviations)
            best = {height,
                    static_cast<std::size_t>(std::find(sums.begin(), sums.end(), highest) -
                                             sums.begin()) %
                        row.size(),
                    lags};
    }
    return best;
}

} // namespace

std::optional<std::vector<float>> find_pulse_train(std::span<const float> powers,
                                                   std::size_t spacing)
{
    constexpr double least_deviations = 6;
    const std::size_t slots = powers.size() / spacing;
    std::vector<float> sums(spacing);
    for (std::size_t slot = 0; slot < slots; ++slot)
        std::transform(sums.begin(), sums.end(), &powers[slot * spacing], sums.begin(),
                       std::plus{});
    const double noise_share = 1 / std::sqrt(static_cast<double>(slots));
    const double mean = std::reduce(sums.begin(), sums.end()) / static_cast<double>(spacing);
    if (best_peak(sums, mean, noise_share * mean).deviations < least_deviations - 1)
        return std::nullopt;

    // Other signals spread the sums more than noise does. Its quartiles are 1.35 deviations apart.
    std::vector<float> sorted = sums;
    std::sort(sorted.begin(), sorted.end());
    constexpr double dynamic_range = 1e-4;
    const double usual = sorted[spacing / 2];
    const grid_peak peak = best_peak(
        sums, usual,
        std::max({noise_share * usual, (sorted[3 * spacing / 4] - sorted[spacing / 4]) / 1.35,
                  dynamic_range * sorted.back()}));
    if (peak.deviations < least_deviations)
        return std::nullopt;
    std::vector<float> levels(slots);
    for (std::size_t slot = 0; slot < slots; ++slot) {
        const std::span rest = powers.subspan(slot * spacing + peak.first_lag);
        const std::span window = rest.first(std::min(peak.lags, rest.size()));
        levels[slot] = std::reduce(window.begin(), window.end());
    }
    return levels;
}

} // namespace gr::uwbphy::sync
