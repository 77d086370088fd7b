#pragma once

#include "core/bits.h"

namespace gr::uwbphy::coding {

/// The sequence s(n) = s(n−14) ^ s(n−15), with random access.
class scrambler
{
public:
    static constexpr std::size_t state_bits = 15;

    /// `initial_state` is s(−15) … s(−1).
    explicit scrambler(bit_span initial_state);

    [[nodiscard]] std::uint8_t operator[](std::size_t n) const { return sequence_[n % period]; }

    /// out[n] = 1 − 2 s(first + n)
    void write_signs(std::size_t first, std::span<float> out) const;

private:
    static constexpr std::size_t period = (1U << state_bits) - 1;

    bit_vector sequence_;
};

} // namespace gr::uwbphy::coding
