#pragma once

#include "sync/toa/path_model.h"

namespace gr::uwbphy::sync {

/// The maximum-likelihood fit of a single path to a block of taps, by Newton's method on the
/// matched filter's power. Its variance is the Cramér-Rao bound σ² / (2 E β²), for the energy E and
/// the RMS bandwidth β in radians a tap.
struct lone_path {
    /// `spectrum` is that of `taps`, and the path lies within half a tap of `near_tap`.
    lone_path(const path_model& model, const path_model::block& taps,
              const path_model::block& spectrum, double near_tap);

    /// So many taps around the path are near it.
    static constexpr std::int64_t near_taps = 16;

    double tap;
    double energy = 0;
    double squared_bandwidth = 0;
    double left_energy = 0; ///< what it does not explain, in the whole block
    double left_near_energy = 0;
};

} // namespace gr::uwbphy::sync
