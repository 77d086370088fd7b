#include "mac/mac_header.h"

#include "core/text.h"

#include <algorithm>
#include <array>

namespace gr::uwbphy::mac {
namespace {

constexpr std::array<const char*, 4> frame_type_names{"beacon", "data", "ack", "command"};
constexpr std::array<std::size_t, 4> address_octets_by_mode{0, 0, 2, 8};
constexpr unsigned reserved_address_mode = 1;
constexpr unsigned version_2015 = 2;

struct frame_control {
    explicit frame_control(unsigned bits)
        : type(bits & 7U),
          secured((bits & 0x8U) != 0),
          pan_compressed((bits & 0x40U) != 0),
          destination_mode(bits >> 10U & 3U),
          version(bits >> 12U & 3U),
          source_mode(bits >> 14U & 3U),
          has_sequence(version < version_2015 || (bits & 0x100U) == 0)
    {
    }

    unsigned type;
    bool secured;
    bool pan_compressed;
    unsigned destination_mode;
    unsigned version;
    unsigned source_mode;
    bool has_sequence;
};

/// Whether the destination's and the source's PAN identifiers are sent (802.15.4-2015, Table 7-2).
std::pair<bool, bool> pans_present(const frame_control& control)
{
    const bool destination = control.destination_mode != 0;
    const bool source = control.source_mode != 0;
    if (control.version < version_2015)
        return {destination, source && !(destination && control.pan_compressed)};
    if (!destination && !source)
        return {control.pan_compressed, false};
    const bool both_extended = control.destination_mode == 3 && control.source_mode == 3;
    if (destination && source && !both_extended)
        return {true, !control.pan_compressed};
    return {destination && !control.pan_compressed, !destination && !control.pan_compressed};
}

} // namespace

std::vector<report_entry> describe_header(std::span<const std::uint8_t> frame)
{
    if (frame.size() < 2)
        return {};
    const frame_control control{frame[0] | unsigned{frame[1]} << 8U};
    std::size_t at = control.has_sequence ? 3 : 2;
    if (control.type >= frame_type_names.size() || control.version > version_2015 ||
        control.destination_mode == reserved_address_mode ||
        control.source_mode == reserved_address_mode || frame.size() < at)
        return {};

    std::vector<report_entry> entries{{"frame_type", std::string{frame_type_names[control.type]}},
                                      {"secured", control.secured}};
    if (control.has_sequence)
        entries.push_back({"sequence", std::int64_t{frame[2]}});
    const auto [destination_pan, source_pan] = pans_present(control);
    const std::array<std::pair<const char*, std::size_t>, 4> fields{
        {{"destination_pan", destination_pan ? 2 : 0},
         {"destination", address_octets_by_mode[control.destination_mode]},
         {"source_pan", source_pan ? 2 : 0},
         {"source", address_octets_by_mode[control.source_mode]}}};
    for (const auto& [key, size] : fields) {
        if (at + size > frame.size())
            return {};
        const std::span low_first = frame.subspan(at, size);
        if (size > 0)
            entries.push_back({key, to_hex(octets(low_first.rbegin(), low_first.rend()))});
        at += size;
    }
    return entries;
}

} // namespace gr::uwbphy::mac
