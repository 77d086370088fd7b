#pragma once

#include <gnuradio/block.h>

#include <cstdint>
#include <string>

namespace gr::uwbphy {

/// Writes each PDU at the port `in` to a pcapng file or a named pipe, for Wireshark. It takes the
/// time, channel and FCS kind from the metadata that the receiver gives.
class pcap_sink : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<pcap_sink>;

    /// `start_unix_ns` is the time of the stream's first sample. An existing file is replaced when
    /// the flowgraph starts. Throws input_error.
    static sptr make(const std::string& path, std::int64_t start_unix_ns = 0);
};

} // namespace gr::uwbphy
