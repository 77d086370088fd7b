#pragma once

#include "sync/toa/path_model.h"
#include "sync/toa_estimator.h"

namespace gr::uwbphy::sync {

/// Proves that a keyed field, which is an STS or MMS's integrity fragments, had begun to arrive by
/// a certain delay. It tries the delays from `open_tap` on, which is the first path of the
/// preamble.
///
/// A correlation peak proves no such thing: its flank belongs to later paths, and an attacker's
/// strong pulses can raise a false one. So to test the delay t, the filter is w = C⁻¹ a, which
/// passes the pulse a just before t and has a null for all that arrives from t on, since C is the
/// covariance of such paths. Its outputs y depend on the key only through what leaks through that
/// null, which is bounded and taken off. For whatever else was sent, the signs s are fair coin
/// tosses, and |Σ s y| exceeds z times its standard deviation with a probability below 4.5 exp(−z²
/// / 2) (Pinelis, "Extremal probabilistic problems and Hotelling's T² test under a symmetry
/// condition", Ann. Statist. 22, 1994). The k-th delay that may be tried gets 1 / (k (k + 1)) of
/// the allowed probability, so that all of them together stay within it.
///
/// The null is as good as the `models`, which must include the sender's true pulse.
[[nodiscard]] std::optional<double> prove_arrival(std::span<const path_model* const> models,
                                                  double open_tap, const channel_estimate& keyed,
                                                  const keyed_probe& probe, double false_proof,
                                                  double tap_rate_hz);

} // namespace gr::uwbphy::sync
