#pragma once

#include "coding/soft_bits.h"
#include "core/bits.h"

#include <string_view>

namespace gr::uwbphy::coding {

/// The convolutional codes of DS-UWB and M-BOK, K = 6 (65, 57) and K = 4 (15, 17), with their
/// tails.
struct punctured_code {
    int constraint_length;
    std::string_view mask; ///< it repeats over g0 g1 g0 g1 …, and a 1 is sent

    [[nodiscard]] double rate() const;
    [[nodiscard]] std::size_t coded_size(std::size_t data_bits) const;
    [[nodiscard]] bit_vector encode(bit_span data) const;
    [[nodiscard]] bit_vector decode(soft_span soft, std::size_t data_bits) const;
    /// What the code says of each sent bit, without that bit's own value.
    [[nodiscard]] std::vector<float> extrinsics(soft_span soft, std::size_t data_bits) const;
};

} // namespace gr::uwbphy::coding
