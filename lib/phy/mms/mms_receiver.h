#pragma once

#include "phy/mms/mms_mode.h"
#include "phy/stream_receiver.h"

namespace gr::uwbphy::phy::mms {

/// Takes the packets that the options or the link hint at, or else those that it finds. `mode` must
/// outlive it.
[[nodiscard]] std::unique_ptr<stream_receiver> make_receiver(const reception& given,
                                                             const mms_mode& mode);

} // namespace gr::uwbphy::phy::mms
