#pragma once

#include "phy/blind_receivers.h"

namespace gr::uwbphy::scan {

/// A receiver that finds frames under others. Where a good frame leaves more than noise behind, it
/// is subtracted, and the receiver that `make` gives goes over the place again.
[[nodiscard]] std::unique_ptr<phy::stream_receiver>
make_overlap_receiver(const phy::blind::receiver_maker& make, const phy::reception& given);

} // namespace gr::uwbphy::scan
