#pragma once

#include "channel/impairments.h"
#include "sync/preamble.h"
#include <gnuradio/uwbphy/core/settings.h>

namespace gr::uwbphy {

/// What the channel options and their environment ask for, for a signal with this preamble. The
/// other senders are apart, in other_senders.h. Throws input_error.
[[nodiscard]] channel::impairments
impairments_from(const settings& given, const sync::preamble& sent, double sample_rate_hz);

/// The options `pull`, `pull-time` and `drift`, without regard to the environment.
[[nodiscard]] channel::carrier_transient transient_from(const settings& options);

} // namespace gr::uwbphy
