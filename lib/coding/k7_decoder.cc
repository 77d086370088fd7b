#include "coding/k7_decoder.h"

#include "kernels/decoding.h"

#include <cstring>

namespace gr::uwbphy::coding {
namespace {

using kernels::trellis64;

constexpr std::size_t block_steps = trellis64::block_steps;

constexpr unsigned mirrored(unsigned bits, unsigned width)
{
    unsigned mirror = 0;
    for (unsigned bit = 0; bit < width; ++bit)
        mirror = mirror << 1U | (bits >> bit & 1U);
    return mirror;
}

/// Backwards in time the code has mirrored generators, and g1 comes before g0.
constexpr trellis64 trellis_of(bool is_backward)
{
    trellis64 trellis{};
    for (unsigned state = 0; state < trellis64::states / 2; ++state) {
        const unsigned pair = k7_code::coded_pair(is_backward ? mirrored(2 * state, 7) : 2 * state);
        trellis.signs[is_backward ? 1 : 0][state] = pair / 2 == 0 ? 1 : -1;
        trellis.signs[is_backward ? 0 : 1][state] = pair % 2 == 0 ? 1 : -1;
    }
    return trellis;
}

constexpr std::array k7_trellises{trellis_of(false), trellis_of(true)};

/// A state is the inputs of the block that ends in it. For each pass, they are in order of sending.
constexpr auto inputs_of_state = [] {
    std::array<std::array<std::array<std::uint8_t, block_steps>, trellis64::states>, 2> inputs{};
    for (unsigned state = 0; state < trellis64::states; ++state)
        for (unsigned step = 0; step < block_steps; ++step)
            inputs[0][state][block_steps - 1 - step] = inputs[1][state][step] = state >> step & 1U;
    return inputs;
}();

} // namespace

bit_span k7_decoder::decode(soft_span soft)
{
    constexpr float rms_steps = 7;
    quantise(soft, rms_steps, steps_);
    if (steps_.size() % 4 != 0) // the encoder could have sent one more zero
        steps_.resize(steps_.size() + 2, trellis64::largest_soft_value);
    const std::size_t half_steps = steps_.size() / 4;
    const std::size_t blocks = (half_steps + block_steps - 1) / block_steps;
    ancestors_.resize(2 * blocks * trellis64::states);
    std::array passes{
        kernels::viterbi_pass{k7_trellises.data(), ancestors_.data()},
        kernels::viterbi_pass{&k7_trellises[1], &ancestors_[blocks * trellis64::states]}};
    kernels::viterbi64(steps_, passes);

    // The best path goes through the state where the two passes do best together.
    const auto joint_metric = [&](unsigned state) {
        return (passes[0].metrics[state] >> block_steps) +
               (passes[1].metrics[mirrored(state, block_steps)] >> block_steps);
    };
    unsigned best = 0;
    for (unsigned state = 1; state < trellis64::states; ++state)
        best = joint_metric(state) > joint_metric(best) ? state : best;

    // Both passes end in the same six inputs, and are traced back from there.
    bits_.resize(2 * blocks * block_steps);
    std::uint8_t* const shared = &bits_[(blocks - 1) * block_steps];
    std::array states{best, mirrored(best, block_steps)};
    for (std::size_t done = 0; done < blocks; ++done) {
        std::memcpy(shared - done * block_steps, inputs_of_state[0][states[0]].data(), block_steps);
        std::memcpy(shared + done * block_steps, inputs_of_state[1][states[1]].data(), block_steps);
        for (std::size_t pass = 0; pass < 2; ++pass)
            states[pass] =
                passes[pass].ancestors[(blocks - 1 - done) * trellis64::states + states[pass]];
    }
    return bit_span{bits_}.subspan(blocks * block_steps - half_steps,
                                   soft.size() / 2 - k7_code::tail_bits);
}

} // namespace gr::uwbphy::coding
