#pragma once

#include "sync/channel_estimator.h"
#include "sync/path_shape.h"

#include <array>

namespace gr::uwbphy::sync {

struct first_path {
    double tap = 0; ///< from chip 0
    double deviation_taps = 0;
    double share = 1; ///< of the received energy
    bool likely_blocked =
        false; ///< it is too weak to be a free line of sight, or far ahead of the rest
};

/// Finds the earliest path in a channel estimate.
///
/// The response is filtered for the pulse, and the earliest peak that stands above the noise and
/// above the side lobes of later peaks marks the region. There paths are taken out one by one,
/// strongest first, and all are fitted again to the least squares, which uncovers a path that hid
/// in the flank of another. Neither the sender's pulse nor the radio's filter is known for sure, so
/// the fit is tried with and without a sharp filter, and a path must also stand above what a wrong
/// shape could leave of its stronger neighbours. Paths under 0.8 chips apart are not told apart.
class first_path_finder
{
public:
    first_path_finder(const dsp::pulse& shape, const frame_sampler& sampler);

    [[nodiscard]] first_path find(const channel_estimate& channel) const;

    /// Whether two responses of one frame can have the same first path. A weak path may show in one
    /// and drown in the other, so they differ only if the earlier path is clearly missing from one.
    [[nodiscard]] bool agree(const channel_estimate& usual, const first_path& usual_path,
                             const channel_estimate& other, const first_path& other_path) const;

private:
    class search;

    std::array<path_shape, 2> shapes_; ///< as sent, and behind the filter
    double side_lobe_taps_;            ///< a side lobe d taps from a peak is below this / d of it
    double tap_rate_hz_;
    int taps_per_chip_;
};

} // namespace gr::uwbphy::sync
