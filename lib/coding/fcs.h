#pragma once

#include <gnuradio/uwbphy/core/report.h>

#include <optional>
#include <span>
#include <string_view>

namespace gr::uwbphy::coding {

/// The frame check sequences of 802.15.4. The value is the size in octets.
enum class fcs_kind { none = 0, crc16 = 2, crc32 = 4 };

/// From and to the values of the option `fcs`.
[[nodiscard]] fcs_kind fcs_from_name(std::string_view name);
[[nodiscard]] std::string_view fcs_name(fcs_kind kind);

[[nodiscard]] constexpr std::size_t fcs_octets(fcs_kind kind)
{
    return static_cast<std::size_t>(kind);
}

/// The CRC-32 of zlib, and the header check sequence of 802.11b and 802.15.3.
[[nodiscard]] std::uint32_t crc32_of(std::span<const std::uint8_t> data);
[[nodiscard]] std::uint32_t hcs_of(std::span<const std::uint8_t> data);

/// The PSDU: the payload, then its FCS, low octet first.
[[nodiscard]] octets with_fcs(std::span<const std::uint8_t> payload, fcs_kind kind);

/// Nothing where there is no FCS; false for a PSDU too short to hold one.
[[nodiscard]] std::optional<bool> check_fcs(std::span<const std::uint8_t> psdu, fcs_kind kind);

} // namespace gr::uwbphy::coding
