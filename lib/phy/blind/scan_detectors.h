#pragma once

#include "phy/blind_search.h"

/// Each of these is null if the sample rate or the options leave none of its family.
namespace gr::uwbphy::phy::blind {

/// Finds pulses a microsecond apart, and names the Gold sequences that their pattern is like.
[[nodiscard]] std::unique_ptr<scan_detector> make_ook_scan_detector(const reception& given);

/// Where the power steps up, it searches for the code of each DS-UWB and M-BOK piconet.
[[nodiscard]] std::unique_ptr<scan_detector> make_piconet_scan_detector(const reception& given);

/// Finds power within a megahertz of the centre. In a stream that `is_narrow`, everything is tried.
[[nodiscard]] std::unique_ptr<scan_detector> make_narrowband_scan_detector(const reception& given,
                                                                           bool is_narrow);

} // namespace gr::uwbphy::phy::blind
