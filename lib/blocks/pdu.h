#pragma once

#include <gnuradio/uwbphy/core/report.h>
#include <gnuradio/uwbphy/core/settings.h>
#include <pmt/pmt.h>

namespace gr::uwbphy::blocks {

[[nodiscard]] pmt::pmt_t pdu_from(const frame_report& frame);

/// The bytes of a PDU or of a bare byte vector. Throws input_error for any other message.
[[nodiscard]] octets payload_of(const pmt::pmt_t& message);

/// What a PDU's metadata say of the options that can change from frame to frame. A key or IV may
/// be a symbol in hex or a byte vector. Other entries, and nil, are passed over. Throws
/// input_error for a value of another type.
[[nodiscard]] option_values frame_options_of(const pmt::pmt_t& message);

/// The numbers, switches, strings and bytes in a PDU's metadata. Any other value reads as null.
[[nodiscard]] std::vector<report_entry> metadata_of(const pmt::pmt_t& message);

} // namespace gr::uwbphy::blocks
