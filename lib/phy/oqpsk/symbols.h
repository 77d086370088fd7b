#pragma once

#include <gnuradio/uwbphy/core/report.h>

#include <array>

/// The 250 kb/s O-QPSK PHY of 802.15.4 (clause 13), which 802.15.4ab takes as its narrowband link.
namespace gr::uwbphy::phy::oqpsk {

inline constexpr double chip_rate_hz = 2e6;
inline constexpr std::int64_t symbol_chips = 32;
inline constexpr std::int64_t preamble_symbols = 8;
/// Four zero octets and the SFD, each octet's low half first.
inline constexpr std::array<unsigned, 10> shr_symbols{0, 0, 0, 0, 0, 0, 0, 0, 0x7, 0xa};
inline constexpr std::int64_t rmarker_chip = shr_symbols.size() * symbol_chips;
inline constexpr std::size_t longest_psdu_octets = 127;

using symbol_signs = std::array<float, symbol_chips>;

/// Even chips go on I, and odd ones on Q.
[[nodiscard]] const symbol_signs& signs_of(unsigned symbol);
/// The symbol that these chips are most like.
[[nodiscard]] unsigned likeliest_symbol(const symbol_signs& received);

} // namespace gr::uwbphy::phy::oqpsk
