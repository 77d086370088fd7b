#pragma once

#include "conformance/frame_fit.h"
#include "conformance/observation.h"
#include "conformance/pulse_census.h"

namespace gr::uwbphy::conformance {

/// What a fitted frame shows. `planned_symbols` is the SYNC length that its header was rebuilt for.
[[nodiscard]] observation observe(const frame_model& model, const frame_fit& fit,
                                  const background& quiet, const phy::conformance_rules& rules,
                                  double carrier_hz, std::int64_t planned_symbols);

} // namespace gr::uwbphy::conformance
