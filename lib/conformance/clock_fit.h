#pragma once

#include "conformance/frame_model.h"

namespace gr::uwbphy::conformance {

/// How well the slopes of a model's timing are known, if the noise is 1 at the matched filter.
struct clock_lines {
    fitted_line phase_rad;
    fitted_line delay_taps;
};

/// Corrects a model's carrier and chip clock from its blocks, each on its own evidence. A fit that
/// is not over the `whole_frame` changes a slope only if it is clearly wrong; one that is also
/// finds each field's level, and each block's phase wander.
clock_lines fit_clocks(frame_model& model, bool whole_frame);

/// For pulses whose signs are the sender's choice: the carrier's turn for each chip, from the
/// squares of their phases. It is known but for multiples of π, and not at all if the pulses come
/// from no steady carrier.
[[nodiscard]] estimate rad_per_chip_from_squares(const expected_frame& frame);

} // namespace gr::uwbphy::conformance
