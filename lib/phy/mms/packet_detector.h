#pragma once

#include "phy/frame_detector.h"
#include "phy/mms/mms_mode.h"

namespace gr::uwbphy::phy::mms {

/// Takes the packets that the options or the link hint at, or else those that it finds. `mode` must
/// outlive it.
[[nodiscard]] std::unique_ptr<frame_detector> make_detector(const reception& given,
                                                            const mms_mode& mode);

} // namespace gr::uwbphy::phy::mms
