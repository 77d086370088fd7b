#pragma once

#include "radio/tuning.h"

namespace gr::uwbphy::radio {

/// Sets the radio's clock, at a pulse of its time source, to the nearest second of the host's date.
/// Radios on one pulse then read the same. It takes about two seconds, and leaves a clock alone
/// that is right already. Throws io_error if no pulse comes.
void set_clock_at_pps(tuned_radio& radio);

} // namespace gr::uwbphy::radio
