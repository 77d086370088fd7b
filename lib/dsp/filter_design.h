#pragma once

#include <gnuradio/uwbphy/core/samples.h>

#include <vector>

namespace gr::uwbphy::dsp {

/// A window that is 1 at 0 and ends at ±1. It gives a filter a stop band near −55 dB.
[[nodiscard]] double taper(double position);

/// The response at `time` of a low-pass with unit gain, cut to ±`half_span`. The transition is
/// about 2 / `half_span` wide, around `cutoff`. Times and frequencies share any one unit.
[[nodiscard]] double low_pass_response(double time, double cutoff, double half_span);

/// An odd number of taps of that low-pass. Frequencies are in cycles a sample.
[[nodiscard]] std::vector<sample> low_pass_taps(double cutoff, double transition);

/// The root raised cosine at `time` pulse durations from its peak; unit energy.
[[nodiscard]] double root_raised_cosine(double time, double roll_off = 0.5);

/// The full convolution, for short sequences.
[[nodiscard]] std::vector<sample> convolve(std::span<const sample> first,
                                           std::span<const sample> second);

} // namespace gr::uwbphy::dsp
