#pragma once

#include "conformance/frame_model.h"

#include <optional>

namespace gr::uwbphy::conformance {

/// The chip clock of a frame whose samples were taken without a filter against aliasing, as a
/// simulator takes them. Such a pulse changes with its place between the samples, which a fitted
/// pulse takes for drift; only a known shape can tell the two apart.
///
/// Gives the samples a chip if plain samples of `shape` explain the frame better than the model's
/// fitted pulse does, and else nothing.
[[nodiscard]] std::optional<double> samples_per_chip_if_aliased(const frame_model& model,
                                                                const dsp::pulse& shape);

} // namespace gr::uwbphy::conformance
