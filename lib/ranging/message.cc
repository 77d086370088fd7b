#include <gnuradio/uwbphy/ranging/message.h>

#include "coding/fcs.h"
#include "core/bits.h"
#include "core/text.h"
#include "mac/data_header.h"
#include <gnuradio/uwbphy/ranging/two_way.h>

#include <algorithm>
#include <cmath>

namespace gr::uwbphy {
namespace {

using enum ranging_message::kinds;
using enum ranging_message::methods;
using body_view = std::span<const std::uint8_t>;

constexpr std::size_t own_header_octets = 6;
constexpr unsigned own_message_code = 0x50; // plus the method and the kind, in two bits each
constexpr std::size_t nonce_octets = sizeof(ranging_message::protection::nonce);
constexpr std::size_t mic_octets = sizeof(ranging_message::protection::mic);

/// A message of Qorvo's kits, by the function code that begins it.
struct kit_message {
    std::uint8_t code;
    ranging_message::kinds kind;
    ranging_message::methods method;
    bool has_short_stamps; ///< as in the examples of Qorvo's API, and not in the evaluation kit
};
constexpr std::array kit_messages{
    kit_message{0x21, poll, double_sided, false},  kit_message{0x10, response, double_sided, false},
    kit_message{0x29, final, double_sided, false}, kit_message{0x23, final, double_sided, true},
    kit_message{0xe0, poll, single_sided, true},   kit_message{0xe1, response, single_sided, true}};
constexpr std::array<std::uint8_t, 3> kit_activity{0x02, 0, 0}; // "go on with the exchange"

/// A kit's double-sided response has an activity code, and then the last time of flight.
bool tells_of_flight(const ranging_message& message)
{
    return message.is_dw1000 && message.kind == response && message.method == double_sided;
}

std::size_t stamps_of(const ranging_message& message)
{
    if (message.kind == poll)
        return 0;
    if (message.kind == response)
        return tells_of_flight(message) ? 1 : 2;
    return message.method == mms ? 2 : 3;
}

int stamp_octets_of(const ranging_message& message)
{
    return message.has_short_stamps || tells_of_flight(message) ? 4 : counter_bits / 8;
}

/// A deviation has an octet and a power of this, with which it reaches 0.5 µs.
constexpr double deviation_base = 8;

void append_own_start(octets& frame, const ranging_message& message)
{
    frame.push_back(mac::own_protocol_code);
    frame.push_back(own_message_code | static_cast<unsigned>(message.method) << 2U |
                    static_cast<unsigned>(message.kind));
    append_little_endian(frame, message.round, 2);
    double quarters = 4 * message.deviation_s * hrp_counts_per_s;
    unsigned exponent = 0;
    for (; quarters > UINT8_MAX && exponent < 3; ++exponent)
        quarters /= deviation_base;
    frame.push_back((message.sts_ok ? 1U : 0U) | (message.likely_blocked ? 2U : 0U) |
                    exponent << 2U);
    frame.push_back(std::lround(std::clamp<double>(quarters, 0, UINT8_MAX)));
    if (message.secured)
        append_little_endian(frame, message.secured->answered_nonce, nonce_octets);
}

void append_kit_start(octets& frame, const ranging_message& message)
{
    const auto* found = std::ranges::find_if(kit_messages, [&](auto row) {
        return row.kind == message.kind && row.method == message.method &&
               (row.kind != final || row.has_short_stamps == message.has_short_stamps);
    });
    if (found == kit_messages.end() || message.secured)
        refuse("a DW1000 kit has no such message; it sends neither reports nor secured messages");
    frame.push_back(found->code);
    if (tells_of_flight(message))
        frame.insert(frame.end(), kit_activity.begin(), kit_activity.end());
}

/// These two take the octets before the stamps off `body`. False if they are not such a message's.
bool read_own_start(body_view& body, ranging_message& message)
{
    const std::size_t start_octets = own_header_octets + (message.secured ? nonce_octets : 0);
    if (body.size() < start_octets || body[0] != mac::own_protocol_code ||
        (body[1] & 0xf0U) != own_message_code || (body[1] >> 2U & 3U) > static_cast<unsigned>(mms))
        return false;
    message.kind = static_cast<ranging_message::kinds>(body[1] & 3U);
    message.method = static_cast<ranging_message::methods>(body[1] >> 2U & 3U);
    message.round = read_little_endian(body.subspan(2, 2));
    message.sts_ok = (body[4] & 1U) != 0;
    message.likely_blocked = (body[4] & 2U) != 0;
    message.deviation_s =
        body[5] * std::pow(deviation_base, body[4] >> 2U & 3U) / 4 / hrp_counts_per_s;
    if (message.secured)
        message.secured->answered_nonce =
            read_little_endian(body.subspan(own_header_octets, nonce_octets));
    body = body.subspan(start_octets);
    return true;
}

bool read_kit_start(body_view& body, ranging_message& message)
{
    const auto* found = std::ranges::find_if(
        kit_messages, [&](auto row) { return !body.empty() && row.code == body[0]; });
    if (found == kit_messages.end())
        return false;
    message.is_dw1000 = true;
    message.kind = found->kind;
    message.method = found->method;
    message.has_short_stamps = found->has_short_stamps;
    body =
        body.subspan(std::min(body.size(), tells_of_flight(message) ? 1 + kit_activity.size() : 1));
    // 6LoWPAN's fragments begin with e0 and e1 too, so the examples' length must fit as well.
    const std::size_t stamp_octets = stamps_of(message) * stamp_octets_of(message);
    return !found->has_short_stamps || body.size() == stamp_octets ||
           body.size() == stamp_octets + coding::fcs_octets(fcs_kind::crc16);
}

} // namespace

std::string parse_address(std::string_view text)
{
    const std::optional<octets> address = parse_hex(text);
    if (!address || (address->size() != 2 && address->size() != 8))
        refuse("{} is not an address; give 4 or 16 hex digits", quote(text));
    return to_hex(*address);
}

double ranging_message::interval(std::size_t earlier, std::size_t later) const
{
    return counts_between(static_cast<double>(stamps.at(earlier)),
                          static_cast<double>(stamps.at(later)), 8 * stamp_octets_of(*this));
}

octets ranging_message::build() const
{
    mac::data_header header{sequence, pan, *parse_hex(parse_address(destination)),
                            *parse_hex(parse_address(source))};
    if (secured)
        header.security = {secured->frame_counter, secured->nonce};
    octets frame = header.build();
    is_dw1000 ? append_kit_start(frame, *this) : append_own_start(frame, *this);
    if (stamps.size() != stamps_of(*this))
        refuse("this message takes {} timestamps", stamps_of(*this));
    for (const std::int64_t stamp : stamps)
        append_little_endian(frame, stamp, stamp_octets_of(*this));
    if (secured)
        frame.insert(frame.end(), secured->mic.begin(), secured->mic.end());
    return frame;
}

std::optional<ranging_message> ranging_message::parse(std::span<const std::uint8_t> frame)
{
    const std::optional<mac::data_header> header = mac::data_header::parse(frame);
    if (!header)
        return std::nullopt;
    ranging_message message{.sequence = header->sequence,
                            .pan = header->pan,
                            .source = to_hex(header->source),
                            .destination = to_hex(header->destination)};
    if (header->security)
        message.secured = {header->security->frame_counter, header->security->key_source};
    body_view body = frame.subspan(header->size_octets());
    if (!read_own_start(body, message) && !read_kit_start(body, message))
        return std::nullopt;

    const std::size_t width = stamp_octets_of(message);
    if (tells_of_flight(message) && body.size() < width) { // some kits leave it out
        message.stamps = {0};
        return message;
    }
    if (body.size() < stamps_of(message) * width + (message.secured ? mic_octets : 0))
        return std::nullopt;
    for (; message.stamps.size() < stamps_of(message); body = body.subspan(width))
        message.stamps.push_back(static_cast<std::int64_t>(read_little_endian(body.first(width))));
    if (message.secured)
        std::copy_n(body.begin(), mic_octets, message.secured->mic.begin());
    return message;
}

} // namespace gr::uwbphy
