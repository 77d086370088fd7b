#pragma once

#include <gnuradio/sync_block.h>
#include <gnuradio/uwbphy/core/settings.h>

namespace gr::uwbphy {

/// Sends each PDU at the port `in` as one frame, followed by its `frame-gap` of silence. The PDU
/// holds the payload without its FCS. Frame and gap are one burst, with the tags that a
/// radio's sink needs. Between bursts the block puts out nothing.
///
/// Options in a PDU's metadata, such as `rate`, `fec` or `sts_iv`, hold for that frame alone,
/// and `tx_rmarker` or `tx_time` there makes it a timed burst.
///
/// A message that is no byte PDU, has a bad option, is too long, or finds 4096 others waiting is
/// dropped, and told of at the port `dropped`.
class transmitter : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<transmitter>;

    /// The stream ends after `stop_after` frames; with 0, when the PDUs' source does.
    /// Throws input_error.
    static sptr make(double sample_rate_hz, const settings& options = {},
                     std::int64_t stop_after = 0);

    /// In place of all options, from the next frame on. Throws input_error.
    virtual void set_options(const settings& options) = 0;

    [[nodiscard]] virtual std::int64_t frames_sent() const = 0;
    [[nodiscard]] virtual std::int64_t frames_dropped() const = 0;
};

} // namespace gr::uwbphy
