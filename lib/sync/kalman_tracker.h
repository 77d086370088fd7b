#pragma once

#include <array>

namespace gr::uwbphy::sync {

/// A parabola, which is straight unless it is given a bend.
struct line {
    double time = 0;
    double value = 0; ///< at `time`, as the slope is
    double slope = 0;
    double bend = 0; ///< the slope's own slope

    [[nodiscard]] double slope_at(double when) const { return slope + bend * (when - time); }
    [[nodiscard]] double at(double when) const
    {
        return value + slope_at((time + when) / 2) * (when - time);
    }
    [[nodiscard]] line from(double when) const { return {when, at(when), slope_at(when), bend}; }
};

/// A Kalman filter for a value, its slope and a constant bend, such as a phase, a frequency and a
/// drift (Bar-Shalom, Li and Kirubarajan, "Estimation with Applications to Tracking and
/// Navigation", 2001, chapter 6). Over a step T, with random walks q₀ in the value and q₁ in the
/// slope,
///
///   F = [1 T T²/2; 0 1 T; 0 0 1] and Q = |T| [q₀ + q₁ T² / 3, q₁ T / 2, 0; q₁ T / 2, q₁, 0; 0 0
///   0].
///
/// With Q = 0 and no doubt of the bend, it is a least-squares fit of a line. Observations may come
/// in any order of time.
class kalman_tracker
{
public:
    struct uncertainty {
        double value_variance = 0;
        double slope_variance = 0;
        double bend_variance = 0;
    };

    kalman_tracker() = default;
    /// `process_noise` is what each variance gains in a unit of time.
    kalman_tracker(line guess, uncertainty prior, uncertainty process_noise);

    void observe(double time, double value, double variance);
    /// The same where the slope may have jumped since the last observation. It is taken to have
    /// done so if the innovation is beyond chance (their section 11.2), and then the result is
    /// true.
    bool observe_agilely(double time, double value, double variance);
    void observe_slope(double slope, double variance);

    [[nodiscard]] const line& estimate() const { return estimate_; }
    [[nodiscard]] double slope_variance() const { return covariance_[1][1]; }

private:
    void predict(double time);
    /// `state` is 0 for the value and 1 for the slope.
    void update(std::size_t state, double innovation, double variance);

    line estimate_;
    std::array<std::array<double, 3>, 3> covariance_{};
    uncertainty process_noise_;
};

} // namespace gr::uwbphy::sync
