#pragma once

#include "sync/toa/strongest_block.h"
#include "sync/toa_estimator.h"

/// Each of these gives a first path at its Cramér-Rao bound, or nothing if one path does not
/// explain the taps. The path's `tap` is an index in the response, and its `share` is its energy.
namespace gr::uwbphy::sync {

/// The whole response is one path, with the pulse of one of the `models`, the likeliest first.
[[nodiscard]] std::optional<first_path> as_lone_path(const channel_estimate& channel,
                                                     const strongest_block& block,
                                                     std::span<const path_model* const> models,
                                                     double noise);

/// The same, in the band that a whitener has left. Its notch was filled with the expected pulse,
/// which need not be the measured one.
[[nodiscard]] std::optional<first_path> as_lone_path_beside_notch(const channel_estimate& channel,
                                                                  strongest_block block,
                                                                  const path_model& model,
                                                                  double noise, double tap_rate_hz);

/// The first path is strong, and has no other near it.
[[nodiscard]] std::optional<first_path> as_clear_path(const channel_estimate& channel,
                                                      const strongest_block& block,
                                                      const path_model& model, double near_index,
                                                      double noise);

} // namespace gr::uwbphy::sync
