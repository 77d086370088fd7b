#include <gnuradio/uwbphy/ranging/message.h>

#include "core/bits.h"
#include "core/text.h"
#include <gnuradio/uwbphy/core/error.h>
#include <gnuradio/uwbphy/ranging/two_way.h>

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::uwbphy {
namespace {

using enum ranging_message::kinds;

/// A data frame with one PAN and short addresses. These bits make either address long.
constexpr unsigned data_frame_control = 0x8841;
constexpr unsigned long_destination = 0x0400;
constexpr unsigned long_source = 0x4000;
constexpr unsigned ignored_control_bits = 0x1030; // frame pending, acknowledge, the version of 2006

/// 6LoWPAN leaves first octets from 0x00 to 0x3f to other protocols.
constexpr std::uint8_t own_code = 0x3f;
constexpr std::size_t own_header_octets = 6;
constexpr std::array<std::uint8_t, 3> dw1000_codes{0x21, 0x10, 0x29};
constexpr std::array<std::uint8_t, 3> dw1000_go_on{0x02, 0, 0}; // the response's activity code

std::size_t stamps_of(const ranging_message& message)
{
    if (message.kind == poll)
        return 0;
    if (message.kind == response)
        return message.is_dw1000 ? 1 : 2;
    return message.method == ranging_message::methods::mms ? 2 : 3;
}

int stamp_octets_of(const ranging_message& message)
{
    return message.is_dw1000 && message.kind == response ? 4 : counter_bits / 8;
}

void append_address(octets& frame, const std::string& address)
{
    const octets high_first = *parse_hex(address);
    frame.insert(frame.end(), high_first.rbegin(), high_first.rend());
}

/// Takes the octets before the stamps off `body`. False if they are no ranging message's.
bool read_kind(std::span<const std::uint8_t>& body, ranging_message& message)
{
    if (body.size() >= own_header_octets && body[0] == own_code && (body[1] & 0xf0U) == 0x50 &&
        (body[1] >> 2U & 3U) < 3) {
        message.kind = static_cast<ranging_message::kinds>(body[1] & 3U);
        message.method = static_cast<ranging_message::methods>(body[1] >> 2U & 3U);
        message.round = read_little_endian(body.subspan(2, 2));
        message.sts_ok = (body[4] & 1U) != 0;
        message.likely_blocked = (body[4] & 2U) != 0;
        message.deviation_s = body[5] / 4.0 / hrp_counts_per_s;
        body = body.subspan(own_header_octets);
        return true;
    }
    const auto* code =
        std::find(dw1000_codes.begin(), dw1000_codes.end(), body.empty() ? 0 : body[0]);
    if (code == dw1000_codes.end())
        return false;
    message.is_dw1000 = true;
    message.kind = static_cast<ranging_message::kinds>(code - dw1000_codes.begin());
    body =
        body.subspan(std::min(body.size(), message.kind == response ? 1 + dw1000_go_on.size() : 1));
    return true;
}

} // namespace

std::string parse_address(std::string_view text)
{
    const std::optional<octets> address = parse_hex(text);
    if (!address || (address->size() != 2 && address->size() != 8))
        throw input_error(fmt::format("{} is no address; give 4 or 16 hex digits", quote(text)));
    return to_hex(*address);
}

double ranging_message::interval(std::size_t earlier, std::size_t later) const
{
    return counts_between(static_cast<double>(stamps.at(earlier)),
                          static_cast<double>(stamps.at(later)));
}

octets ranging_message::build() const
{
    if (stamps.size() != stamps_of(*this) || (is_dw1000 && kind == report))
        throw input_error(is_dw1000 && kind == report
                              ? "a DW1000 kit has no report message"
                              : fmt::format("this message takes {} stamps", stamps_of(*this)));
    const std::string to = parse_address(destination);
    const std::string from = parse_address(source);
    octets frame;
    append_little_endian(frame,
                         data_frame_control | (to.size() > 4 ? long_destination : 0) |
                             (from.size() > 4 ? long_source : 0),
                         2);
    frame.push_back(sequence);
    append_little_endian(frame, pan, 2);
    append_address(frame, to);
    append_address(frame, from);
    if (is_dw1000) {
        frame.push_back(dw1000_codes.at(static_cast<std::size_t>(kind)));
        if (kind == response)
            frame.insert(frame.end(), dw1000_go_on.begin(), dw1000_go_on.end());
    } else {
        frame.push_back(own_code);
        frame.push_back(0x50U | static_cast<unsigned>(method) << 2U | static_cast<unsigned>(kind));
        append_little_endian(frame, round, 2);
        frame.push_back((sts_ok ? 1U : 0U) | (likely_blocked ? 2U : 0U));
        frame.push_back(std::lround(std::clamp(4 * deviation_s * hrp_counts_per_s, 0.0, 255.0)));
    }
    for (const std::int64_t stamp : stamps)
        append_little_endian(frame, stamp, stamp_octets_of(*this));
    return frame;
}

std::optional<ranging_message> ranging_message::parse(std::span<const std::uint8_t> frame)
{
    constexpr std::size_t before_addresses = 5;
    const std::uint64_t control =
        read_little_endian(frame.first(std::min<std::size_t>(frame.size(), 2)));
    const std::size_t to_octets = (control & long_destination) != 0 ? 8 : 2;
    const std::size_t from_octets = (control & long_source) != 0 ? 8 : 2;
    if ((control & ~(long_destination | long_source | ignored_control_bits)) !=
            data_frame_control ||
        frame.size() < before_addresses + to_octets + from_octets)
        return std::nullopt;
    const auto address_at = [&](std::size_t first, std::size_t count) {
        const std::span low_first = frame.subspan(first, count);
        return to_hex(octets(low_first.rbegin(), low_first.rend()));
    };
    ranging_message message{.sequence = frame[2],
                            .pan =
                                static_cast<std::uint16_t>(read_little_endian(frame.subspan(3, 2))),
                            .source = address_at(before_addresses + to_octets, from_octets),
                            .destination = address_at(before_addresses, to_octets)};
    std::span body = frame.subspan(before_addresses + to_octets + from_octets);
    if (!read_kind(body, message))
        return std::nullopt;
    const std::size_t width = stamp_octets_of(message);
    // Some kits' responses carry no time of flight.
    const bool may_be_short = message.is_dw1000 && message.kind == response;
    for (std::size_t n = 0; n < stamps_of(message); ++n) {
        if (body.size() < (n + 1) * width && !may_be_short)
            return std::nullopt;
        message.stamps.push_back(body.size() < width ? 0
                                                     : static_cast<std::int64_t>(read_little_endian(
                                                           body.subspan(n * width, width))));
    }
    return message;
}

} // namespace gr::uwbphy
