#pragma once

#include "conformance/observation.h"
#include "phy/conformance_rules.h"

namespace gr::uwbphy::conformance {

/// How much of a transmitter's spectrum a recording shows, on each side of the carrier.
struct visible_band {
    double reach_hz = 0;
    std::string cause; ///< what ends it, as the subject of a sentence
    /// Where the spectrum breaks off, if it does. That may be the pulse's own doing.
    double break_hz = 0;

    /// Why a figure that needs this reach cannot be had.
    [[nodiscard]] std::string shortfall(double needed_hz) const;
};

/// The least of what the sample rate carries, what the user says of the radio, where the noise
/// floor falls away, and where the pulse's spectrum ends more steeply than a pulse shaper's would.
[[nodiscard]] visible_band find_visible_band(const observation& seen, double sampled_reach_hz,
                                             std::optional<double> radio_bandwidth_hz);

} // namespace gr::uwbphy::conformance
