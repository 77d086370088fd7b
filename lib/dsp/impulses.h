#pragma once

#include <gnuradio/uwbphy/core/samples.h>

namespace gr::uwbphy::dsp {

/// Blanking of impulses (Vaseghi, "Advanced Digital Signal Processing and Noise Reduction").
/// Only a reader that knows what it expects can tell them from its own pulses, so this is no
/// part of the whitener. It works on cells of so many samples.
inline constexpr std::size_t impulse_cell_samples = 64;

/// The mean power of the strongest cell.
[[nodiscard]] double highest_cell_power(std::span<const sample> samples);
/// Whether that exceeds `most_power`. It is faster than highest_cell_power() where none does.
[[nodiscard]] bool has_cell_above(std::span<const sample> samples, double most_power);
/// Puts zeros for each cell with a higher mean power, which erases the symbols there.
void blank_cells_above(std::span<sample> samples, double most_power);
/// The same for a steady signal of unknown power, such as SYNC symbols, in at least four parts of
/// so many samples. A cell is an impulse if it is far stronger than the strongest of most parts.
void blank_outliers(std::span<sample> samples, std::size_t part_samples);

} // namespace gr::uwbphy::dsp
