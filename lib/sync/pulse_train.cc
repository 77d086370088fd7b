#include "sync/pulse_train.h"

#include "kernels/kernels.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::uwbphy::sync {

std::optional<std::vector<float>> find_pulse_train(std::span<const float> powers,
                                                   std::size_t spacing)
{
    const std::size_t slots = powers.size() / spacing;
    std::vector<float> sums(spacing);
    for (std::size_t slot = 0; slot < slots; ++slot)
        std::transform(sums.begin(), sums.end(), &powers[slot * spacing], sums.begin(),
                       std::plus{});

    std::vector<float> sorted = sums;
    const auto quantile = [&](std::size_t rank) {
        std::nth_element(sorted.begin(), sorted.begin() + static_cast<std::ptrdiff_t>(rank),
                         sorted.end());
        return double{sorted[rank]};
    };
    const double usual = quantile(spacing / 2);
    // Other signals spread the sums more than noise does. Its quartiles are 1.35 deviations apart.
    constexpr double dynamic_range = 1e-4;
    const double deviation = std::max({usual / std::sqrt(static_cast<double>(slots)),
                                       (quantile(3 * spacing / 4) - quantile(spacing / 4)) / 1.35,
                                       dynamic_range * quantile(spacing - 1)});

    double best = 6; // deviations
    std::size_t first_lag = 0;
    std::size_t best_lags = 0;
    sums.resize(2 * spacing);
    std::copy_n(sums.begin(), spacing, &sums[spacing]);
    for (std::size_t lags = 1; 16 * lags <= spacing && deviation > 0; lags *= 2) {
        if (lags > 1)
            kernels::widen_windows(sums, lags / 2);
        const auto peak =
            std::max_element(sums.begin(), sums.begin() + static_cast<std::ptrdiff_t>(spacing));
        const auto width = static_cast<double>(lags);
        if (const double height = (*peak - width * usual) / (deviation * std::sqrt(width));
            height > best) {
            best = height;
            first_lag = peak - sums.begin();
            best_lags = lags;
        }
    }
    if (best_lags == 0)
        return std::nullopt;
    std::vector<float> levels(slots);
    for (std::size_t slot = 0; slot < slots; ++slot) {
        const std::span rest = powers.subspan(slot * spacing + first_lag);
        const std::span window = rest.first(std::min(best_lags, rest.size()));
        levels[slot] = std::reduce(window.begin(), window.end());
    }
    return levels;
}

} // namespace gr::uwbphy::sync
