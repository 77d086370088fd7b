#pragma once

#include "phy/stream_receiver.h"

#include <functional>

/// Receivers that are told nothing of the frames to come.
namespace gr::uwbphy::phy::blind {

using receiver_maker = std::function<std::unique_ptr<stream_receiver>(const reception&)>;
/// Puts a receiver whose frames can be subtracted inside one that does so.
using overlap_handler = std::unique_ptr<stream_receiver> (*)(const receiver_maker&,
                                                             const reception&);

/// The options with the PHY whose format stands for a scan at this rate: it names the carrier, and
/// says how the stream is conditioned. Throws input_error.
[[nodiscard]] settings leading_options(const settings& options, double sample_rate_hz);

/// One for each kind of preamble that the sample rate can carry, or for that of the option `phy` if
/// it is given.
[[nodiscard]] std::vector<std::unique_ptr<stream_receiver>>
make_receivers(const reception& given, overlap_handler with_overlaps);

} // namespace gr::uwbphy::phy::blind
