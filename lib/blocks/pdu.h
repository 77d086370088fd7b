#pragma once

#include <gnuradio/uwbphy/core/report.h>
#include <pmt/pmt.h>

namespace gr::uwbphy::blocks {

[[nodiscard]] pmt::pmt_t pdu_from(const frame_report& frame);

/// The bytes of a PDU or of a bare byte vector. Throws input_error for any other message.
[[nodiscard]] octets payload_of(const pmt::pmt_t& message);

/// The numbers and strings in a PDU's metadata.
[[nodiscard]] std::vector<report_entry> metadata_of(const pmt::pmt_t& message);

} // namespace gr::uwbphy::blocks
