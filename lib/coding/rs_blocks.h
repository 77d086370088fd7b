#pragma once

#include "core/bits.h"

/// RS(63,55) on a stream of bits, in blocks of 330, as in 802.15.4 HRP and 802.15.8 (11.1.5.1).
namespace gr::uwbphy::coding {

/// Of a whole block, with its parity.
inline constexpr std::size_t rs_block_bits = 378;

[[nodiscard]] std::size_t rs_coded_bits(std::size_t data_bits);

/// Each block is followed by its 48 parity bits.
[[nodiscard]] bit_vector rs_encode_blocks(bit_span data);

struct rs_blocks_result {
    bit_vector data; ///< a block that cannot be decoded stays as it came
    int corrected_symbols = 0;
    int failed_blocks = 0;
};

[[nodiscard]] rs_blocks_result rs_decode_blocks(bit_span coded);

} // namespace gr::uwbphy::coding
