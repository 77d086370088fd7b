#include "coding/scrambler.h"

namespace gr::uwbphy::coding {

scrambler::scrambler(bit_span initial_state) : sequence_(initial_state.begin(), initial_state.end())
{
    sequence_.resize(state_bits + period);
    for (std::size_t n = state_bits; n < sequence_.size(); ++n)
        sequence_[n] = sequence_[n - 14] ^ sequence_[n - 15];
    sequence_.erase(sequence_.begin(), sequence_.begin() + state_bits);
}

} // namespace gr::uwbphy::coding
