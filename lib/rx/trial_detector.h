#pragma once

#include "phy/blind_search.h"

namespace gr::uwbphy::rx {

/// The blind detector for the PHYs that have a scan detector. Its acquisition is a trial of the
/// scan detector's hypotheses: it runs the ordinary receivers for them side by side, until one has
/// a good frame or all have gone past the place.
[[nodiscard]] std::unique_ptr<phy::frame_detector>
make_trial_detector(std::unique_ptr<phy::blind::scan_detector> scan_detector,
                    const phy::reception& given);

} // namespace gr::uwbphy::rx
