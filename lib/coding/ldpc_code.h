#pragma once

#include "core/bits.h"

namespace gr::uwbphy::coding {

/// A rate-½ LDPC code of 802.15.4ab, which are those of 802.11n.
struct ldpc_code {
    static constexpr std::size_t layers = 12;
    static constexpr std::size_t columns = 24;

    /// A block of the check matrix. Its row r has a 1 in its column (r + shift) mod lifting.
    struct edge {
        std::size_t layer;
        std::size_t column;
        std::size_t shift;
    };

    /// 648, 1296 or 1944.
    [[nodiscard]] static const ldpc_code& of_length(std::size_t bits);

    [[nodiscard]] std::size_t length() const { return columns * lifting; }
    [[nodiscard]] std::size_t parity_bits() const { return length() / 2; }

    /// The parity of up to length() / 2 bits, which zeros fill up.
    [[nodiscard]] bit_vector parity_of(bit_span information) const;

    std::size_t lifting;
    std::vector<edge> edges; ///< layer by layer
};

/// How a PSDU is cut into shortened codewords (802.15.4ab, "LDPC PPDU encoding process").
struct ldpc_layout {
    explicit ldpc_layout(std::size_t data_bits);

    [[nodiscard]] std::size_t coded_bits() const;
    /// Each codeword's information, then its parity.
    [[nodiscard]] bit_vector encode(bit_span data) const;

    const ldpc_code* code;
    std::vector<std::size_t> information_bits; ///< that each codeword sends
};

} // namespace gr::uwbphy::coding
