#pragma once

#include "phy/air_format.h"
#include "phy/stream_receiver.h"

namespace gr::uwbphy::rx {

/// The receiver of one channel: a frame synchroniser with the detector of `format`, and with
/// interference cancellation where the format allows it. With the option `blind` it has one such
/// for each kind of preamble, and merges their frames. `format` and `counts` must outlive it.
[[nodiscard]] std::unique_ptr<phy::stream_receiver>
make_pipeline(const phy::air_format& format, const phy::reception& given, receiver_counts& counts);

} // namespace gr::uwbphy::rx
