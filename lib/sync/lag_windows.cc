#include "sync/lag_windows.h"

#include "core/units.h"
#include "dsp/vector_ops.h"
#include "kernels/kernels.h"

#include <algorithm>

namespace gr::uwbphy::sync {
namespace {

constexpr std::size_t widest_window_lags = 64;

/// Wilson and Hilferty's cube root makes a sum of `lags` exponential variables nearly normal.
double significance_of(double mean_ratio, std::size_t lags)
{
    const double variance = 1 / (9 * static_cast<double>(lags));
    return (std::cbrt(mean_ratio) - 1 + variance) / std::sqrt(variance);
}

} // namespace

lag_windows::window lag_windows::best_of(std::span<const sample> response, double total,
                                         double least_significance)
{
    const std::size_t period = response.size();
    // Zeros follow, so that each pass ends on a whole vector.
    const std::size_t places = round_up(std::ssize(response) + widest_window_lags, 16);
    sums_.resize(places + widest_window_lags / 2);
    dsp::powers_of(response, sums_.data());
    std::fill(std::copy_n(sums_.begin(), widest_window_lags, sums_.begin() + period), sums_.end(),
              0.0F);

    window best;
    for (std::size_t lags = 1; lags <= widest_window_lags && total > 0; lags *= 2) {
        // A shift of 0 doubles every power, which changes no ratio once it is halved here.
        const double sum =
            kernels::widen_windows(std::span{sums_}.first(places + lags / 2), lags / 2) / 2;
        const double noise_per_lag =
            std::max(total - sum, 1e-6 * total) / static_cast<double>(period - lags);
        const double noise = noise_per_lag * static_cast<double>(lags);
        // A gamma variable's tail is longer than a normal one's, so most windows fail this at once.
        if (sum - noise < least_significance * std::sqrt(noise * noise_per_lag))
            continue;
        const double significance = significance_of(sum / noise, lags);
        if (significance > best.significance)
            best = {significance, sum - noise, noise_per_lag, lags};
    }
    return best;
}

} // namespace gr::uwbphy::sync
