#pragma once

#include "jobs/worker_pool.h"
#include <gnuradio/uwbphy/jobs/remote_workers.h>

namespace gr::uwbphy {

/// Runs passes over a recording of so many `samples` on the workers.
[[nodiscard]] std::unique_ptr<worker_pool> make_remote_pool(std::shared_ptr<remote_workers> workers,
                                                            const slice_grid& grid,
                                                            std::int64_t samples);

} // namespace gr::uwbphy
