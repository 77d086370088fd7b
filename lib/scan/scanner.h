#pragma once

#include "phy/air_format.h"

namespace gr::uwbphy::scan {

/// With the option `blind`, a receiver for every PHY and setting; else that of `format`, which must
/// outlive it. Either also finds frames under others, where it can rebuild those.
[[nodiscard]] std::unique_ptr<phy::stream_receiver> make_receiver(const phy::air_format& format,
                                                                  const phy::reception& given);

} // namespace gr::uwbphy::scan
