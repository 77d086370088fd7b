#pragma once

#include "channel/impairments.h"
#include "channel/source.h"

namespace gr::uwbphy::channel {

/// The sum of the Wi-Fi, the impulses, the hopper and the chirp, in units of
/// `impairments::unit_inr_amplitude()`. Null if there is none of them.
[[nodiscard]] std::unique_ptr<source> make_interference(const impairments& wanted);

/// The power of that sum while all are on, in the same units, at the most.
[[nodiscard]] double peak_interference_power(const impairments& wanted);

} // namespace gr::uwbphy::channel
