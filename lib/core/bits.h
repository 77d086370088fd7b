#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace gr::uwbphy {

/// One bit an element, in order of sending.
using bit_vector = std::vector<std::uint8_t>;
using bit_span = std::span<const std::uint8_t>;

void append_lsb_first(bit_vector& bits, std::uint32_t value, int width);
void append_msb_first(bit_vector& bits, std::uint32_t value, int width);
[[nodiscard]] std::uint32_t read_lsb_first(bit_span bits);
[[nodiscard]] std::uint32_t read_msb_first(bit_span bits);

/// Each octet goes least significant bit first.
[[nodiscard]] bit_vector bits_from_octets(std::span<const std::uint8_t> data);
[[nodiscard]] std::vector<std::uint8_t> octets_from_bits(bit_span bits);

/// Appends the low `width` octets of `value`, low octet first.
void append_little_endian(std::vector<std::uint8_t>& data, std::uint64_t value, int width);
[[nodiscard]] std::uint64_t read_little_endian(std::span<const std::uint8_t> data);

} // namespace gr::uwbphy
