#pragma once

#include "sync/matched_filter.h"

namespace gr::uwbphy::sync {

/// How the pulses of a field lie: on a grid of `spacing_chips`, of which `density` is filled.
struct pulse_grid {
    int spacing_chips;
    double density;
};

/// The fractionally spaced linear MMSE equaliser (Proakis and Salehi, "Digital Communications", 5th
/// edition, section 9.4), as a matched_filter whose pulse_variance includes the echoes that are
/// left.
///
/// The scrambler makes all other pulses look like noise with the channel's spectrum, folded at the
/// grid's rate. So it correlates with G = H / (density × folded |H|² + N0): the matched filter
/// where noise rules, and the zero-forcing one where echoes do. If echoes hardly matter, it is the
/// matched `filter` itself, which is shorter.
[[nodiscard]] matched_filter equaliser_for(matched_filter filter, int taps_per_chip,
                                           pulse_grid grid);

} // namespace gr::uwbphy::sync
