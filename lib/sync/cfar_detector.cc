#include "sync/cfar_detector.h"

#include "core/units.h"
#include "dsp/vector_ops.h"
#include "kernels/kernels.h"

#include <algorithm>
#include <numeric>

namespace gr::uwbphy::sync {
namespace {

constexpr std::size_t widest_window_lags = 64;

double significance_of(double mean_ratio, double order)
{
    const double variance = 1 / (9 * order);
    return (std::cbrt(mean_ratio) - 1 + variance) / std::sqrt(variance);
}

std::size_t lag_of(float sum, std::span<const float> sums, std::size_t period)
{
    return (std::ranges::find(sums, sum) - sums.begin()) % period;
}

/// The window of a circular row of sums that stands out most.
cfar_detector::window best_peak(std::span<const float> row, double usual, double deviation)
{
    std::vector<float> sums(row.begin(), row.end());
    sums.insert(sums.end(), row.begin(), row.begin() + std::ssize(row) / 8);
    cfar_detector::window best;
    for (std::size_t lags = 1; 16 * lags <= row.size() && deviation > 0; lags *= 2) {
        // A shift of 0 doubles every sum.
        const auto width = static_cast<double>(lags);
        const float highest = kernels::widen_windows(sums, lags / 2);
        if (const double height = (highest / 2 - width * usual) / (deviation * std::sqrt(width));
            height > best.significance)
            best = {.significance = height,
                    .lags = lags,
                    .first_lag = lag_of(highest, sums, row.size())};
    }
    return best;
}

} // namespace

double normal_threshold(double probability)
{
    // Q(t) exp(t² / 2) varies slowly, so solving for the exponent converges in a few steps.
    double t = 1;
    for (int step = 0; step < 8; ++step)
        t = std::sqrt(square(t) +
                      2 * std::log(std::erfc(t / std::numbers::sqrt2) / 2 / probability));
    return t;
}

cfar_detector::window cfar_detector::detect(std::span<const sample> response, double total,
                                            double least_significance, double open_share)
{
    powers_.resize(response.size());
    dsp::powers_of(response, powers_.data());
    return detect(powers_, total, least_significance, open_share, 1);
}

cfar_detector::window cfar_detector::detect(std::span<const float> powers, double total,
                                            double least_significance, double open_share,
                                            double antennas)
{
    const std::size_t period = powers.size();
    // Zeros follow, so that each pass ends on a whole vector.
    const std::size_t places = round_up(std::ssize(powers) + widest_window_lags, 16);
    sums_.resize(places + widest_window_lags / 2);
    std::copy(powers.begin(), powers.end(), sums_.begin());
    std::fill(std::copy_n(sums_.begin(), widest_window_lags, sums_.begin() + period), sums_.end(),
              0.0F);

    window best;
    for (std::size_t lags = 1; lags <= widest_window_lags && total > 0; lags *= 2) {
        // A shift of 0 doubles every power, which changes no ratio once it is halved here.
        const float highest =
            kernels::widen_windows(std::span{sums_}.first(places + lags / 2), lags / 2);
        const double sum = highest / 2;
        const auto width = static_cast<double>(lags);
        const double others = std::max(total - sum, 1e-6 * total);
        const auto other_lags = static_cast<double>(period - lags);
        // A gamma variable's tail is longer than a normal one's, so most windows fail this at once.
        if (sum * other_lags < others * (width + least_significance * std::sqrt(width / antennas)))
            continue;
        const double noise_per_lag = others / other_lags;
        const double noise = noise_per_lag * width;
        const double significance = significance_of(
            sum / noise, antennas * (1 + open_share * static_cast<double>(lags - 1)));
        if (significance > std::max(best.significance, least_significance))
            best = {significance, sum - noise, noise_per_lag, lags, lag_of(highest, sums_, period)};
    }
    return best;
}

std::optional<std::vector<float>> find_pulse_train(std::span<const float> powers,
                                                   std::size_t spacing)
{
    static const double least_deviations = normal_threshold(1e-9); // in each cell
    const std::size_t slots = powers.size() / spacing;
    std::vector<float> sums(spacing);
    for (std::size_t slot = 0; slot < slots; ++slot)
        std::transform(sums.begin(), sums.end(), &powers[slot * spacing], sums.begin(),
                       std::plus{});
    const double noise_share = 1 / std::sqrt(static_cast<double>(slots));
    const double mean = std::reduce(sums.begin(), sums.end()) / static_cast<double>(spacing);
    if (best_peak(sums, mean, noise_share * mean).significance < least_deviations - 1)
        return std::nullopt;

    // Other signals spread the sums more than noise does. Its quartiles are 1.35 deviations apart.
    std::vector<float> sorted = sums;
    std::sort(sorted.begin(), sorted.end());
    constexpr double dynamic_range = 1e-4; // chosen: the floor where there is no noise
    const double usual = sorted[spacing / 2];
    const cfar_detector::window peak = best_peak(
        sums, usual,
        std::max({noise_share * usual, (sorted[3 * spacing / 4] - sorted[spacing / 4]) / 1.35,
                  dynamic_range * sorted.back()}));
    if (peak.significance < least_deviations)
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
