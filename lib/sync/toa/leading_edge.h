#pragma once

#include "sync/toa/path_model.h"
#include "sync/toa_estimator.h"

namespace gr::uwbphy::sync {

struct leading_edge {
    std::int64_t index; ///< in the response
    double noise;       ///< behind a filter of unit energy
    /// What another cluster that may be the first adds to the deviation; mostly 0.
    double rival_taps = 0;
};

/// Finds where the first cluster of paths begins, by a CFAR search ahead of the strongest path.
///
/// The noise is measured in the response itself, ahead of its strong paths. So it includes all that
/// spreads over the delays: bursts in any part of the preamble, another code's cross-correlation,
/// the products of clipping, and late echoes that have wrapped around. A cluster whose peak has T
/// times that power has the odds exp(T − T₀) of being true, where T₀ grows with its lead over the
/// next cluster, since a longer lead gives noise more taps in which to peak. The first with odds
/// above 1 is taken.
[[nodiscard]] leading_edge find_leading_edge(const path_model& model,
                                             std::span<const sample> response,
                                             std::int64_t strongest, double known_noise,
                                             const path_doubt& doubt);

} // namespace gr::uwbphy::sync
