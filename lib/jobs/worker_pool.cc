#include "jobs/worker_pool.h"

#include "core/units.h"

#include <algorithm>

namespace gr::uwbphy {

std::int64_t slice_grid::next_checkpoint(std::int64_t position) const
{
    constexpr std::int64_t close_steps = 4;
    constexpr std::int64_t far_steps = 16;
    const std::int64_t offset = (position - origin) % slice_samples;
    const bool is_close = offset < close_steps * step_samples || position >= range_end;
    const std::int64_t spacing = is_close ? step_samples : far_steps * step_samples;
    std::int64_t next = position - offset + std::min(round_up(offset + 1, spacing), slice_samples);
    for (const std::int64_t edge : {range_first, range_end})
        next = edge > position ? std::min(next, edge) : next;
    return next;
}

} // namespace gr::uwbphy
