#pragma once

#include <gnuradio/uwbphy/core/report.h>

#include <span>

namespace gr::uwbphy::mac {

/// The frame type, sequence number, PAN identifiers and addresses of an 802.15.4 frame without its
/// FCS, as report entries. Empty unless it is a beacon, data, acknowledgement or command frame
/// whose header is whole and has no reserved value.
[[nodiscard]] std::vector<report_entry> describe_header(std::span<const std::uint8_t> frame);

} // namespace gr::uwbphy::mac
