#pragma once

#include <gnuradio/uwbphy/core/samples.h>

namespace gr::uwbphy::dsp {

/// The two ways to deal with impulses. Only a reader that knows what it expects can tell them from
/// its own pulses, so neither is part of the whitener.

/// For a steady signal, such as SYNC symbols, in at least four parts of so many samples: scales
/// each part down to twice the energy of the upper quartile. Returns whether it changed any.
bool limit_outliers(std::span<sample> samples, std::size_t part_samples);

/// Blanking (Vaseghi, "Advanced Digital Signal Processing and Noise Reduction", chapter 13) works
/// on cells of so many samples.
inline constexpr std::size_t impulse_cell_samples = 64;
/// The mean power of the strongest cell.
[[nodiscard]] double highest_cell_power(std::span<const sample> samples);
/// Puts zeros for each cell with a higher mean power, which erases the symbols there.
void blank_cells_above(std::span<sample> samples, double most_power);

} // namespace gr::uwbphy::dsp
