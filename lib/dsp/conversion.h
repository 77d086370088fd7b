#pragma once

#include <gnuradio/uwbphy/core/samples.h>

#include <vector>

namespace gr::uwbphy::dsp {

/// Stored samples as floats, with full scale at ±1. NaN, infinity and absurd values become zero.
void to_floats(sample_view stored, sample* out);

[[nodiscard]] std::int64_t count_beyond_full_scale(std::span<const sample> samples);

/// The reverse of to_floats(). Integers saturate; returns how many samples did. Throws input_error
/// for complex samples and a real format.
std::size_t from_floats(std::span<const sample> samples, sample_format format,
                        std::vector<std::byte>& out);

} // namespace gr::uwbphy::dsp
