#pragma once

#include "phy/stream_receiver.h"

namespace gr::uwbphy::phy::blind {

/// Joins the MMS fragments that `inner` gives, a millisecond apart, into packets, and finds the
/// integrity fragments after them by their power. Other frames pass, and may overtake a packet.
[[nodiscard]] std::unique_ptr<stream_receiver>
make_fragment_joiner(std::unique_ptr<stream_receiver> inner, const reception& given);

} // namespace gr::uwbphy::phy::blind
