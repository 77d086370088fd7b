#pragma once

#include "conformance/background.h"
#include "conformance/observation.h"

namespace gr::uwbphy::conformance {

/// A fitted frame, chip by chip.
struct pulse_census {
    std::vector<observed_field> fields; ///< their levels are not yet relative
    /// Whether the header's pulses are those of the plan; nothing if the noise hides that.
    std::optional<bool> header_fits;
    /// The power of all that the model leaves, at the matched filter: N0/Ep and any distortion.
    double disturbance = 0;

    /// Of the same in the rows, as spectrum_meter::take_energies() gives it.
    std::vector<double> residual_energies;
    double residual_looks = 0;
    std::int64_t taps = 0;
    double model_energy = 0;
};

[[nodiscard]] pulse_census take_census(const frame_model& model, const background& quiet,
                                       double resolution_hz);

} // namespace gr::uwbphy::conformance
