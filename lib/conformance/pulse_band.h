#pragma once

#include "conformance/rule_checks.h"

namespace gr::uwbphy::conformance {

/// The outermost frequencies at which the pulse's spectrum is within some decibels of its peak.
struct band_edges {
    estimate lower_hz; ///< from the carrier
    estimate upper_hz;
    std::string obstacle; ///< why they cannot be trusted; empty if they can

    [[nodiscard]] estimate width_hz() const
    {
        return {upper_hz.value - lower_hz.value, upper_hz.variance + lower_hz.variance};
    }
};

/// There must be a frame in the evidence.
[[nodiscard]] band_edges find_band_edges(const evidence& given, double down_db);

/// Scales the masks and the reference pulse to the pulse's own 3 dB bandwidth B.
///
/// 802.15.8, 11.2.4.1 gives the time mask for B = 500 MHz, and divides its times by the ratio of
/// the bandwidths, so Tp is 1 / B. The spectrum mask of 11.2.4.2 is in units of 1 / Tp too, but the
/// text that ties that Tp to B is lost. Choice: it is 0.9 / B. That leaves a wide pulse the room
/// that the Butterworth pulse has at 500 MHz, where B is 450 MHz. The spectrum mask is never made
/// narrower than the channel's.
void scale_masks_to_pulse(evidence& given);

} // namespace gr::uwbphy::conformance
