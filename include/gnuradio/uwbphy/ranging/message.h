#pragma once

#include <gnuradio/uwbphy/core/report.h>

namespace gr::uwbphy {

/// An 802.15.4 data frame of a ranging exchange: one of our own, which docs/ranging.md lays out, or
/// one of a DW1000 kit's.
struct ranging_message {
    enum class kinds { poll, response, final, report };
    enum class methods { double_sided, single_sided, mms };

    kinds kind = kinds::poll;
    bool is_dw1000 = false;
    std::uint8_t sequence = 0;
    std::uint16_t pan = 0xdeca;
    std::string source = {}; ///< 4 or 16 hex digits
    std::string destination = {};
    /// In counts. A response has the poll's arrival and its own sending, or from a kit the last
    /// time of flight. A final has the poll's sending, the response's arrival and its own sending.
    /// A report has the poll's arrival, the response's sending and the final's arrival; or in MMS,
    /// the sending of its sender's packet and the arrival of the other.
    std::vector<std::int64_t> stamps = {};

    /// A kit's messages have none of these.
    methods method = methods::double_sided;
    std::uint16_t round = 0;
    bool sts_ok = false; ///< of all that its sender has received in this exchange
    bool likely_blocked = false;
    double deviation_s = 0; ///< of its sender's arrival times

    /// The counts from one of its stamps to another.
    [[nodiscard]] double interval(std::size_t earlier, std::size_t later) const;

    /// Without the FCS. Throws input_error for a bad address or the wrong number of stamps.
    [[nodiscard]] octets build() const;
    /// Nothing for any other frame. The FCS may follow.
    [[nodiscard]] static std::optional<ranging_message> parse(std::span<const std::uint8_t> frame);
};

/// In lower-case hex. Throws input_error unless it has 2 or 8 octets.
[[nodiscard]] std::string parse_address(std::string_view text);

} // namespace gr::uwbphy
