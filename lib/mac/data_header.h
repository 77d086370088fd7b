#pragma once

#include <gnuradio/uwbphy/core/report.h>

#include <span>

namespace gr::uwbphy::mac {

/// 6LoWPAN leaves first octets from 0x00 to 0x3f to other protocols. This one begins the payload of
/// our own ranging messages.
inline constexpr std::uint8_t own_protocol_code = 0x3f;

/// The MAC header of a ranging message: an 802.15.4 data frame with one PAN and both addresses.
struct data_header {
    /// The auxiliary security header (802.15.4-2006, 7.6.2) of our own secured messages. It has
    /// security level 2 and a key source of eight octets.
    struct security_fields {
        std::uint32_t frame_counter;
        std::uint64_t key_source;
    };
    static constexpr std::uint8_t security_level = 2;

    std::uint8_t sequence = 0;
    std::uint16_t pan = 0;
    octets destination = {}; ///< two or eight octets, the high one first
    octets source = {};
    std::optional<security_fields> security = {};

    [[nodiscard]] std::size_t size_octets() const;
    [[nodiscard]] octets build() const;
    /// Nothing for any other kind of frame, and for one that another protocol has secured.
    [[nodiscard]] static std::optional<data_header> parse(std::span<const std::uint8_t> frame);
};

} // namespace gr::uwbphy::mac
