#pragma once

#include <optional>
#include <string>
#include <string_view>

/// The names under which instruments and people save a recording's rate, centre and columns.
namespace gr::uwbphy {

enum class name_meaning { none, sample_rate, sample_interval, centre, time, in_phase, quadrature };

/// Case, a unit in brackets, and all but letters and digits do not count.
[[nodiscard]] name_meaning meaning_of(std::string_view name);

/// The rate with the fewest digits whose interval is within a share of `tolerance` of this one.
[[nodiscard]] double round_rate_hz(double interval_s, double tolerance = 5e-7);

/// The first of each that a file states.
struct stated_values {
    std::optional<double> sample_rate_hz;
    std::optional<double> frequency_hz;
    std::string rate_name;

    /// It passes over other names. A unit in brackets or at the name's end counts.
    void offer(std::string_view name, double value);
};

/// 1e-9 for `Time (ns)` or `t_ns`, and 1e6 for `fs [MHz]`.
[[nodiscard]] std::optional<double> unit_scale_in(std::string_view name);

} // namespace gr::uwbphy
