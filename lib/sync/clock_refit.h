#pragma once

#include "sync/matched_filter.h"

namespace gr::uwbphy::sync {

/// Some SYNC symbols, as the matched filter saw them on a clock that was held fixed.
struct measured_group {
    std::int64_t first;
    std::int64_t end;
    soft_pulse mean;   ///< as it went into the channel estimate
    double variance;   ///< of that mean
    double turned_rad; ///< the phase that was taken out of it for that
};

/// The clock at the end of the groups, which are in order of time and were read on `used`. Its
/// phase and delay are those of the channel estimate that they made.
///
/// The phase of a real carrier jitters, and may still be settling when the field begins. The jitter
/// is measured by the groups' second differences, which a steady offset does not move. Groups from
/// before the last jump in frequency give only their timing.
[[nodiscard]] carrier_timing_tracker refit_clock(const carrier_timing_tracker& used,
                                                 std::span<const measured_group> groups,
                                                 const matched_filter& filter,
                                                 std::int64_t period_chips);

} // namespace gr::uwbphy::sync
