#include "sync/kalman_tracker.h"

#include <cmath>

namespace gr::uwbphy::sync {

kalman_tracker::kalman_tracker(line guess, uncertainty prior, uncertainty process_noise)
    : estimate_(guess),
      covariance_{{{prior.value_variance, 0, 0},
                   {0, prior.slope_variance, 0},
                   {0, 0, prior.bend_variance}}},
      process_noise_(process_noise)
{
}

void kalman_tracker::predict(double time)
{
    const double step = time - estimate_.time;
    estimate_ = estimate_.from(time);
    const auto advance = [&](double& value, double& slope, double bend) {
        value += step * (slope + step / 2 * bend);
        slope += step * bend;
    };
    auto& [first, second, third] = covariance_;
    for (std::size_t column = 0; column < 3; ++column)
        advance(first[column], second[column], third[column]);
    for (auto& row : covariance_)
        advance(row[0], row[1], row[2]);

    const double slope_noise = process_noise_.slope_variance * std::abs(step);
    first[0] += process_noise_.value_variance * std::abs(step) + step * step * slope_noise / 3;
    second[0] = first[1] += step * slope_noise / 2;
    second[1] += slope_noise;
}

void kalman_tracker::update(std::size_t state, double innovation, double variance)
{
    const std::array with_state = covariance_[state];
    const double weight = 1 / (with_state[state] + variance);
    estimate_.value += with_state[0] * weight * innovation;
    estimate_.slope += with_state[1] * weight * innovation;
    estimate_.bend += with_state[2] * weight * innovation;
    for (std::size_t row = 0; row < 3; ++row)
        for (std::size_t column = 0; column < 3; ++column)
            covariance_[row][column] -= with_state[row] * with_state[column] * weight;
}

void kalman_tracker::observe(double time, double value, double variance)
{
    predict(time);
    update(0, value - estimate_.value, variance);
}

bool kalman_tracker::observe_agilely(double time, double value, double variance)
{
    constexpr double chance_ratio = 16; // four deviations: once in 16,000 observations
    const double step = time - estimate_.time;
    predict(time);
    const double innovation = value - estimate_.value;
    const double unexplained =
        innovation * innovation - chance_ratio * (covariance_[0][0] + variance);
    const bool has_jumped = unexplained > 0 && step != 0;
    if (has_jumped) {
        covariance_[0][0] += unexplained;
        covariance_[1][0] = covariance_[0][1] += unexplained / step;
        covariance_[1][1] += unexplained / (step * step);
    }
    update(0, innovation, variance);
    return has_jumped;
}

void kalman_tracker::observe_slope(double slope, double variance)
{
    update(1, slope - estimate_.slope, variance);
}

} // namespace gr::uwbphy::sync
