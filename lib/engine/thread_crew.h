#pragma once

#include "engine/slice_crew.h"

namespace gr::uwbphy {

/// Runs passes on `jobs` threads. Each maps a file for itself. A pipe or a radio is read by the
/// thread that takes the checkpoints, and `jobs` + 1 slices of it are held at most. `source` must
/// outlive the crew.
[[nodiscard]] std::unique_ptr<slice_crew>
make_thread_crew(sample_source& source, const settings& options, const slice_grid& grid, int jobs);

} // namespace gr::uwbphy
