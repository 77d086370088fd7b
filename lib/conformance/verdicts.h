#pragma once

#include "conformance/estimate.h"
#include <gnuradio/uwbphy/conformance/report.h>

namespace gr::uwbphy::conformance {

/// So many standard deviations beyond a limit make a violation.
inline constexpr double failing_deviations = 5;

/// A figure, and how far it can be trusted.
struct reading {
    estimate figure;
    /// An uncertainty up to this is too small to stand in the way of a pass.
    double resolution = 0;
    double bias = 0;   ///< a bound on an error that averaging does not remove
    double excuse = 0; ///< how far the recording radio alone may have pushed it over the limit
};

/// A row with a verdict. It fails only if the figure is clearly beyond a limit, and passes only if
/// it is within them by its uncertainty; in between it is unmeasured. Without a limit it is
/// information.
[[nodiscard]] measurement judged(measurement row, const reading& read, std::string detail = {});

[[nodiscard]] measurement unmeasured(measurement row, std::string reason);

/// A ratio in dB, with the variance that keeps it as many deviations from `limit` as it is itself.
[[nodiscard]] estimate decibels_against(const estimate& ratio, double limit);

} // namespace gr::uwbphy::conformance
