#pragma once

namespace gr::uwbphy::sync {

struct line {
    double time = 0;
    double value = 0; ///< at `time`
    double slope = 0;

    [[nodiscard]] double at(double when) const { return value + slope * (when - time); }
};

/// A Kalman filter for a quantity that runs along a line, such as a phase or a delay. Its value
/// and its slope may each wander as a random walk; without that, it is a least-squares fit.
/// Observations may come in any order of time.
class line_tracker
{
public:
    struct uncertainty {
        double value_variance = 0;
        double slope_variance = 0;
    };

    line_tracker() = default;
    /// `wander` is what each variance gains in a unit of time.
    line_tracker(line guess, uncertainty prior, uncertainty wander)
        : estimate_(guess), variances_(prior), wander_(wander)
    {
    }

    void observe(double time, double value, double variance);
    void observe_slope(double slope, double variance);

    [[nodiscard]] const line& estimate() const { return estimate_; }
    [[nodiscard]] double slope_variance() const { return variances_.slope_variance; }

private:
    line estimate_;
    uncertainty variances_;
    double covariance_ = 0;
    uncertainty wander_;
};

} // namespace gr::uwbphy::sync
