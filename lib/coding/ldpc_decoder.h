#pragma once

#include "coding/ldpc_code.h"
#include "coding/soft_bits.h"
#include "kernels/decoding.h"

#include <volk/volk_alloc.hh>

namespace gr::uwbphy::coding {

/// Layered offset min-sum in bytes, on the SIMD kernel, with the checks of a layer side by side so
/// that a single codeword is fast. It stops once all checks are met. It holds scratch state.
class ldpc_decoder
{
public:
    using iteration = bool (*)(const kernels::ldpc_graph&, std::int8_t*, std::int8_t*);

    explicit ldpc_decoder(const ldpc_code& code, iteration iterate = kernels::ldpc_iterate);

    /// `soft` is one codeword as it is sent: the information that is not shortened, then the
    /// parity. Appends that information to `data`, and returns whether it met the checks.
    bool decode(soft_span soft, bit_vector& data);

private:
    void load(std::size_t information_bits);

    const ldpc_code& code_;
    iteration iterate_;
    std::vector<std::uint8_t> layer_edges_;
    std::vector<kernels::ldpc_graph::edge> edges_;
    std::array<std::size_t, ldpc_code::columns> last_edge_{}; ///< of each column
    std::vector<std::int8_t> steps_;
    volk::vector<std::int8_t> slots_;
    volk::vector<std::int8_t> messages_;
};

/// The reference: 50 iterations of flooding sum-product in floating point. As ldpc_decoder's
/// decode(), but `llrs` must be true log-likelihood ratios.
bool decode_by_sum_product(const ldpc_code& code, soft_span llrs, bit_vector& data);

struct ldpc_blocks_result {
    bit_vector data;
    int failed_blocks = 0;
};

/// All codewords of a layout, by ldpc_decoder or else by the reference.
[[nodiscard]] ldpc_blocks_result ldpc_decode_blocks(const ldpc_layout& layout, soft_span soft,
                                                    bool by_sum_product = false);

} // namespace gr::uwbphy::coding
