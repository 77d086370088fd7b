#pragma once

#include "channel/channel_chain.h"
#include "sync/preamble.h"
#include <gnuradio/uwbphy/core/settings.h>

namespace gr::uwbphy {

/// What the channel options ask for, for a signal with this preamble. Throws input_error.
[[nodiscard]] channel::impairments
impairments_from(const settings& options, const sync::preamble& sent, double sample_rate_hz);

} // namespace gr::uwbphy
