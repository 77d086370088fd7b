#include "mac/data_header.h"

#include "core/bits.h"

namespace gr::uwbphy::mac {
namespace {

/// The frame control field of a data frame with one PAN and short addresses, and its other bits.
constexpr unsigned data_frame_control = 0x8841;
constexpr unsigned security_enabled = 0x0008;
constexpr unsigned pending_or_acknowledge = 0x0030;
constexpr unsigned long_destination = 0x0400;
constexpr unsigned version_2006 = 0x1000;
constexpr unsigned long_source = 0x4000;

constexpr std::size_t octets_before_addresses = 5;
constexpr std::size_t security_octets = 14;
constexpr unsigned key_identifier_mode = 3; // a key source of eight octets, and a key index
constexpr std::uint8_t security_control = data_header::security_level | key_identifier_mode << 3U;
constexpr std::uint8_t own_key_index = 0x55;

octets reversed(std::span<const std::uint8_t> address)
{
    return {address.rbegin(), address.rend()};
}

} // namespace

std::size_t data_header::size_octets() const
{
    return octets_before_addresses + destination.size() + source.size() +
           (security ? security_octets : 0);
}

octets data_header::build() const
{
    octets header;
    append_little_endian(header,
                         data_frame_control | (destination.size() > 2 ? long_destination : 0) |
                             (source.size() > 2 ? long_source : 0) |
                             (security ? security_enabled | version_2006 : 0),
                         2);
    header.push_back(sequence);
    append_little_endian(header, pan, 2);
    header.insert(header.end(), destination.rbegin(), destination.rend());
    header.insert(header.end(), source.rbegin(), source.rend());
    if (security) {
        header.push_back(security_control);
        append_little_endian(header, security->frame_counter, 4);
        append_little_endian(header, security->key_source, 8);
        header.push_back(own_key_index);
    }
    return header;
}

std::optional<data_header> data_header::parse(std::span<const std::uint8_t> frame)
{
    constexpr unsigned free_bits =
        security_enabled | pending_or_acknowledge | long_destination | version_2006 | long_source;
    if (frame.size() < octets_before_addresses)
        return std::nullopt;
    const std::uint64_t control = read_little_endian(frame.first(2));
    const std::size_t to_octets = (control & long_destination) != 0 ? 8 : 2;
    const std::size_t from_octets = (control & long_source) != 0 ? 8 : 2;
    const std::span addresses = frame.subspan(octets_before_addresses);
    if ((control & ~free_bits) != data_frame_control || addresses.size() < to_octets + from_octets)
        return std::nullopt;
    data_header header{
        frame[2], static_cast<std::uint16_t>(read_little_endian(frame.subspan(3, 2))),
        reversed(addresses.first(to_octets)), reversed(addresses.subspan(to_octets, from_octets))};
    if ((control & security_enabled) == 0)
        return header;

    const std::span rest = addresses.subspan(to_octets + from_octets);
    if (rest.size() <= security_octets || rest[0] != security_control ||
        rest[security_octets - 1] != own_key_index || rest[security_octets] != own_protocol_code)
        return std::nullopt;
    header.security = {static_cast<std::uint32_t>(read_little_endian(rest.subspan(1, 4))),
                       read_little_endian(rest.subspan(5, 8))};
    return header;
}

} // namespace gr::uwbphy::mac
