#include "coding/k7_decoder.h"

#include "kernels/decoding.h"

#include <cstring>

namespace gr::uwbphy::coding {
namespace {

using kernels::trellis64;

constexpr trellis64 k7_trellis = [] {
    trellis64 trellis{};
    for (unsigned state = 0; state < trellis64::states / 2; ++state) {
        const unsigned pair = k7_code::coded_pair(2 * state);
        trellis.signs[0][state] = pair / 2 == 0 ? 1 : -1;
        trellis.signs[1][state] = pair % 2 == 0 ? 1 : -1;
    }
    return trellis;
}();

/// A state is the inputs of the block that ends in it.
constexpr auto inputs_of_state = [] {
    std::array<std::array<std::uint8_t, trellis64::block_steps>, trellis64::states> inputs{};
    for (unsigned state = 0; state < trellis64::states; ++state)
        for (unsigned step = 0; step < trellis64::block_steps; ++step)
            inputs[state][step] = state >> (trellis64::block_steps - 1 - step) & 1U;
    return inputs;
}();

} // namespace

bit_span k7_decoder::decode(soft_span soft)
{
    constexpr float rms_steps = 7; // fine enough to lose under 0.05 dB
    constexpr std::size_t block_steps = trellis64::block_steps;
    const std::size_t steps = soft.size() / 2;
    const std::size_t blocks = (steps + block_steps - 1) / block_steps;
    quantise(soft, rms_steps, steps_);
    ancestors_.resize(blocks * trellis64::states);
    kernels::viterbi64(k7_trellis, steps_, ancestors_.data());

    bits_.resize(blocks * block_steps);
    std::uint8_t state = 0;
    for (std::size_t block = blocks; block-- > 0;) {
        std::memcpy(&bits_[block * block_steps], inputs_of_state[state].data(), block_steps);
        state = ancestors_[block * trellis64::states + state];
    }
    return bit_span{bits_}.last(steps).first(steps - k7_code::tail_bits);
}

} // namespace gr::uwbphy::coding
