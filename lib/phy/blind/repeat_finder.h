#pragma once

#include "phy/frame_detector.h"

namespace gr::uwbphy::phy::blind {

/// Finds any symbol of the code book: first its period, then which of the codes with that period.
/// It looks as often as a SYNC field of 64 symbols needs, and wherever the power steps up.
[[nodiscard]] std::unique_ptr<frame_detector> make_repeat_finder(const reception& given);

} // namespace gr::uwbphy::phy::blind
