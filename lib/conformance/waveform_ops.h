#pragma once

#include <gnuradio/uwbphy/core/samples.h>

#include <functional>
#include <vector>

namespace gr::uwbphy::conformance {

/// A filter's gain at a frequency in cycles a tap.
using frequency_response = std::function<std::complex<double>(double)>;

/// A short run of taps behind a filter, with `factor` points for each tap. It keeps its times and
/// its length; what the filter moves beyond its ends is lost.
[[nodiscard]] std::vector<sample>
filtered(std::span<const sample> taps, const frequency_response& response, std::int64_t factor = 1);

[[nodiscard]] std::vector<sample> delayed(std::span<const sample> taps, double delay_taps);

/// Σ taps[n] exp(−j 2π frequency n)
[[nodiscard]] std::complex<double> spectrum_at(std::span<const sample> taps, double frequency);

[[nodiscard]] std::int64_t peak_index(std::span<const sample> taps);

} // namespace gr::uwbphy::conformance
