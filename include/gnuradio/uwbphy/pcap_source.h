#pragma once

#include <gnuradio/block.h>
#include <gnuradio/uwbphy/core/radio_time.h>

namespace gr::uwbphy {

/// Gives the frames of a capture file at the port `out`, as PDUs for a transmitter, at the pace at
/// which they were captured. Then it ends.
class pcap_source : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<pcap_source>;

    /// With a `start`, each PDU has a `tx_rmarker`, and the first has that one. Longer pauses are
    /// shortened to `longest_gap_s`. Throws input_error.
    static sptr make(const std::string& path, std::optional<radio_time> start = {},
                     std::optional<double> longest_gap_s = {});
};

} // namespace gr::uwbphy
