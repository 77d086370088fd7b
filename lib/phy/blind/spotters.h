#pragma once

#include "phy/blind_search.h"

/// Each of these is null if the sample rate or the options leave none of its family.
namespace gr::uwbphy::phy::blind {

/// Finds pulses a microsecond apart, and names the Gold sequences that their pattern is like.
[[nodiscard]] std::unique_ptr<spotter> make_ook_spotter(const reception& given);

/// Where the power steps up, it searches for the code of each DS-UWB and M-BOK piconet.
[[nodiscard]] std::unique_ptr<spotter> make_piconet_spotter(const reception& given);

/// Finds power within a megahertz of the centre. In a stream that `is_narrow`, everything is tried.
[[nodiscard]] std::unique_ptr<spotter> make_narrowband_spotter(const reception& given,
                                                               bool is_narrow);

} // namespace gr::uwbphy::phy::blind
