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

    /// `start_unix_ns` is the time of the stream's first sample. An existing capture stays until
    /// the first frame comes. Unless `overwrite` is set or a command can make it again, it is then
    /// kept under a numbered name, such as `air.1.pcapng`. Throws input_error, also for an
    /// existing file that is no capture.
    static sptr make(const std::string& path, std::int64_t start_unix_ns = 0,
                     bool overwrite = false);
};

} // namespace gr::uwbphy
