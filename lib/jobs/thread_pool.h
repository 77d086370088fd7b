#pragma once

#include "jobs/worker_pool.h"

namespace gr::uwbphy {

/// Runs passes on `jobs` threads. Each maps a file for itself. A pipe or a radio is read by the
/// thread that takes the checkpoints, and `jobs` + 1 slices of it are held at most. `source` must
/// outlive the pool.
[[nodiscard]] std::unique_ptr<worker_pool>
make_thread_pool(sample_source& source, const settings& options, const slice_grid& grid, int jobs);

} // namespace gr::uwbphy
