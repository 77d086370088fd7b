#pragma once

#include "engine/slice_crew.h"
#include <gnuradio/uwbphy/engine/remote_workers.h>

namespace gr::uwbphy {

/// Runs passes over a recording of so many `samples` on the workers.
[[nodiscard]] std::unique_ptr<slice_crew> make_remote_crew(std::shared_ptr<remote_workers> workers,
                                                           const slice_grid& grid,
                                                           std::int64_t samples);

} // namespace gr::uwbphy
