#include "coding/scrambler.h"

namespace gr::uwbphy::coding {

scrambler::scrambler(bit_span initial_state) : sequence_(initial_state.begin(), initial_state.end())
{
    sequence_.resize(state_bits + period);
    for (std::size_t n = state_bits; n < sequence_.size(); ++n)
        sequence_[n] = sequence_[n - 14] ^ sequence_[n - 15];
    sequence_.erase(sequence_.begin(), sequence_.begin() + state_bits);
}

void scrambler::write_signs(std::size_t first, std::span<float> out) const
{
    for (first %= period; !out.empty(); first = 0) {
        const std::size_t count = std::min(out.size(), period - first);
        for (std::size_t n = 0; n < count; ++n)
            out[n] = static_cast<float>(1 - 2 * sequence_[first + n]);
        out = out.subspan(count);
    }
}

} // namespace gr::uwbphy::coding
