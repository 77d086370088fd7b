#pragma once

#include <gnuradio/sync_block.h>
#include <gnuradio/uwbphy/core/settings.h>

namespace gr::uwbphy {

/// Sends each PDU at the port `in` as one frame, followed by its `frame-gap` of silence. The PDU
/// holds the payload without its FCS. A `packet_len` tag on a frame's first sample counts its
/// samples and those of the gap. Between frames the block puts out nothing.
///
/// Options in a PDU's metadata, such as `rate`, `fec` or `sts_iv`, hold for that frame alone.
///
/// A message that is no byte PDU, has a bad option, is too long, or finds 4096 others waiting is
/// logged and dropped.
class transmitter : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<transmitter>;

    /// The stream ends after `stop_after` frames; with 0, when the PDUs' source does.
    /// Throws input_error.
    static sptr make(double sample_rate_hz, const settings& options = {},
                     std::int64_t stop_after = 0);

    [[nodiscard]] virtual std::int64_t frames_sent() const = 0;
    [[nodiscard]] virtual std::int64_t frames_dropped() const = 0;
};

} // namespace gr::uwbphy
