#pragma once

#include "coding/convolutional.h"
#include "coding/soft_bits.h"

namespace gr::uwbphy::coding {

/// The code (133, 171) of 802.15.4z.
using k7_code = convolutional_code<7, 0b1101101, 0b1001111>;

/// k7_code's decoder on the SIMD kernel, for bits that are sent one by one. It holds scratch state.
class k7_decoder
{
public:
    /// `soft` is g0 and g1 of each step, the tail's included. The result has no tail, and stays
    /// valid until the next call.
    [[nodiscard]] bit_span decode(soft_span soft);

private:
    std::vector<std::int8_t> steps_;
    std::vector<std::uint8_t> ancestors_;
    bit_vector bits_;
};

} // namespace gr::uwbphy::coding
