#pragma once

#include "conformance/frame_model.h"

namespace gr::uwbphy::conformance {

/// What the recording holds beside a frame while nothing is sent, as the frame's grid shows it.
struct background {
    std::vector<double> densities; ///< a tap's power, in each bin of a spectrum_meter
    double looks = 0;
    double tap_power = 0;
    estimate matched_power; ///< at the output of the pulse's matched filter

    [[nodiscard]] bool is_known() const { return !densities.empty(); }
};

/// From the quietest stretches just before and after the frame. It is not known if there is none,
/// or if they are not of the same noise as the frame.
[[nodiscard]] background measure_background(const frame_model& model, double resolution_hz);

} // namespace gr::uwbphy::conformance
