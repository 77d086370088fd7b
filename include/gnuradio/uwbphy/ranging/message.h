#pragma once

#include <gnuradio/uwbphy/core/report.h>

#include <array>

namespace gr::uwbphy {

/// An 802.15.4 data frame of a ranging exchange: one of our own, or one of a Qorvo (Decawave)
/// kit's. docs/ranging.md lays them out.
struct ranging_message {
    enum class kinds { poll, response, final, report };
    enum class methods { double_sided, single_sided, mms };

    /// What our own messages carry in an exchange with an STS.
    struct protection {
        std::uint32_t frame_counter = 0;
        std::uint64_t nonce = 0;          ///< its sender drew this for the exchange
        std::uint64_t answered_nonce = 0; ///< the other side's; 0 in a poll
        std::array<std::uint8_t, 8> mic = {};
        bool operator==(const protection&) const = default;
    };

    kinds kind = kinds::poll;
    bool is_dw1000 = false;
    std::uint8_t sequence = 0;
    std::uint16_t pan = 0xdeca;
    std::string source = {}; ///< 4 or 16 hex digits
    std::string destination = {};
    /// In counts. A response has the poll's arrival and its own sending, or in a kit's double-sided
    /// exchange the last time of flight. A final has the poll's sending, the response's arrival and
    /// its own sending. A report has the poll's arrival, the response's sending and the final's
    /// arrival; or in MMS, the sending of its sender's packet and the arrival of the other.
    std::vector<std::int64_t> stamps = {};
    methods method = methods::double_sided;

    /// A kit's messages have none of these.
    std::uint16_t round = 0;
    /// Every STS and MIC that its sender has received in this exchange was valid.
    bool sts_ok = false;
    bool likely_blocked = false;
    double deviation_s = 0; ///< of its sender's arrival times
    std::optional<protection> secured = {};

    /// The examples of Qorvo's API send only the low four octets of a time.
    bool has_short_stamps = false;

    bool operator==(const ranging_message&) const = default;

    /// The counts from one of its stamps to another.
    [[nodiscard]] double interval(std::size_t earlier, std::size_t later) const;

    /// Without the FCS, and with the MIC as it stands. Throws input_error for a bad address or the
    /// wrong number of stamps.
    [[nodiscard]] octets build() const;
    /// Nothing for any other frame. The FCS may follow. The MIC is not checked.
    [[nodiscard]] static std::optional<ranging_message> parse(std::span<const std::uint8_t> frame);
};

/// In lower-case hex. Throws input_error unless it has 2 or 8 octets.
[[nodiscard]] std::string parse_address(std::string_view text);

} // namespace gr::uwbphy
