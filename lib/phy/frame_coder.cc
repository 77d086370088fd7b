#include "phy/frame_coder.h"

#include "coding/ldpc_code.h"
#include "coding/rs_blocks.h"

namespace gr::uwbphy::phy {

bit_vector frame_coder::with_outer_code(bit_span psdu_bits) const
{
    if (outer() == outer_code::reed_solomon)
        return coding::rs_encode_blocks(psdu_bits);
    if (outer() == outer_code::ldpc)
        return coding::ldpc_layout{psdu_bits.size()}.encode(psdu_bits);
    return {psdu_bits.begin(), psdu_bits.end()};
}

std::size_t frame_coder::outer_coded_size(std::size_t psdu_octets) const
{
    const std::size_t bits = 8 * psdu_octets;
    if (outer() == outer_code::reed_solomon)
        return coding::rs_coded_bits(bits);
    return outer() == outer_code::ldpc ? coding::ldpc_layout{bits}.coded_bits() : bits;
}

bit_vector frame_coder::coded_bits(std::span<const std::uint8_t> psdu) const
{
    return convolve(header_bits(psdu.size()), with_outer_code(bits_from_octets(psdu)));
}

} // namespace gr::uwbphy::phy
