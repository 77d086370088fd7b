#pragma once

#include <limits>
#include <optional>
#include <span>
#include <string>
#include <vector>

/// What a file says of its sample rate, in however many places, and the one rate that follows.
namespace gr::uwbphy {

/// The rates that one value in a file, or its column of times, allows.
struct rate_claim {
    std::string origin; ///< in words
    double lowest_hz;
    double highest_hz;
    std::optional<double> nominal_hz; ///< what it says when it is taken as exact
    bool is_rate = false;             ///< it is stated as a rate, not as an interval or as times

    /// `error` is how far rounding may have moved the value, as a share of it.
    [[nodiscard]] static rate_claim of_rate(std::string origin, double rate_hz, double error = 0);
    [[nodiscard]] static rate_claim of_interval(std::string origin, double interval_s,
                                                double error = 0);
};

/// The rate that all claims allow: a stated one, or else the roundest. Throws input_error if two of
/// them disagree, or if they leave the rate open. There must be at least one.
[[nodiscard]] double agreed_rate_hz(std::span<const rate_claim> claims);

/// Finds the rates that fit a column of rounded times, in constant memory.
///
/// Time n lies within half its last digit of a line a + n·step. Such a line exists for a given step
/// if gap(step) = max(low_n − n·step) − min(high_n − n·step) is not above zero, where low and high
/// are the ends of each time's rounding interval. Only the points on the convex hulls of the lows
/// and of the highs can give those extremes, so only they are kept (Andrew's monotone chain). The
/// gap is convex in the step, so bisection finds its minimum and both ends of the fitting steps.
/// Unlike least squares, this is not biased when the rounding errors do not average out.
class time_axis
{
public:
    /// False if the time does not follow on from the last by about `usual_step`.
    [[nodiscard]] bool add(double time, double last_digit, double usual_step);
    /// One, or none for fewer than two times. Throws input_error if they are not evenly spaced.
    [[nodiscard]] std::vector<rate_claim> claims(std::string origin, double unit_s) const;

private:
    struct point {
        double index;
        double time;
    };
    static void extend(std::vector<point>& upper_hull, point next);

    std::vector<point> lows_;
    std::vector<point> negated_highs_;
    double count_ = 0;
    double first_ = 0;
    double last_ = 0;
    double last_digit_ = 0;
    double coarsest_digit_ = 0;
    double least_step_ = std::numeric_limits<double>::infinity();
    double most_step_ = 0;
};

} // namespace gr::uwbphy
