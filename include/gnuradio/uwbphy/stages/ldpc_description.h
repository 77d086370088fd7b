#pragma once

#include <cstdint>
#include <vector>

namespace gr::uwbphy {

/// The LDPC code of a PSDU, for a decoder of one's own. A codeword is its data bits, zeros up to
/// half of its length, and then its parity. The zeros are not sent.
struct ldpc_description {
    std::size_t codeword_bits;
    std::vector<std::uint8_t> check_matrix; ///< codeword_bits / 2 rows, one after the other
    std::vector<std::size_t> data_bits;     ///< of each codeword
};

/// `psdu_octets` includes the FCS. Throws input_error if no frame has that size.
[[nodiscard]] ldpc_description describe_ldpc(std::int64_t psdu_octets);

} // namespace gr::uwbphy
