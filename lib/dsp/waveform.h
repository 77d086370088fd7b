#pragma once

#include <gnuradio/uwbphy/core/samples.h>

#include <string>
#include <vector>

namespace gr::uwbphy::dsp {

/// A short run of samples that a user gives, such as a pulse or an impulse response:
/// - a list with commas between, such as `0.2, 1, 0.3-0.1j`;
/// - a raw file whose extension names its format;
/// - or a text file with a value, or I and Q, on each line, under any title lines.
/// Throws input_error, also if all are zero.
[[nodiscard]] std::vector<sample> load_waveform(const std::string& list_or_path);

} // namespace gr::uwbphy::dsp
