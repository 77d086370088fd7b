#include "phy/hrp/rs_k3_stream.h"

#include "coding/rs_blocks.h"
#include "phy/hrp/phr.h"

namespace gr::uwbphy::phy::hrp {
namespace {

using coding::k3_code;

bit_vector viterbi_data_bits(bit_span header, std::vector<coding::pair_metrics> symbols)
{
    // The header is known, so only its own path is left open.
    const bit_vector known = k3_code::encode(header);
    for (std::size_t n = 0; n < phr_bits; ++n) {
        symbols[n].fill(-1e6F);
        symbols[n][read_msb_first(std::span{known}.subspan(2 * n, 2))] = 0;
    }
    const bit_vector inputs = k3_code::decode(symbols, coding::trellis_end::zero);
    return {inputs.begin() + phr_bits, inputs.end() - k3_code::tail_bits};
}

bit_vector sliced_data_bits(std::span<const coding::pair_metrics> symbols)
{
    bit_vector bits;
    for (const coding::pair_metrics& symbol : symbols.subspan(phr_symbols))
        append_msb_first(bits, std::max_element(symbol.begin(), symbol.end()) - symbol.begin(), 2);
    return bits;
}

} // namespace

std::size_t rs_k3_symbols(std::size_t psdu_octets, bool convolutional)
{
    return phr_symbols + coding::rs_coded_bits(8 * psdu_octets) / (convolutional ? 1 : 2);
}

bit_vector encode_k3_stream(bit_span header, bit_span data, bool convolutional)
{
    bit_vector inputs(header.begin(), header.end());
    if (convolutional)
        inputs.insert(inputs.end(), data.begin(), data.end());
    inputs.resize(inputs.size() + k3_code::tail_bits);
    bit_vector coded = k3_code::encode(inputs);
    if (!convolutional)
        coded.insert(coded.end(), data.begin(), data.end());
    return coded;
}

bit_vector decode_k3_stream(bit_span header, std::vector<coding::pair_metrics> symbols,
                            bool convolutional)
{
    return convolutional ? viterbi_data_bits(header, std::move(symbols))
                         : sliced_data_bits(symbols);
}

decoded_psdu decode_rs_psdu(bit_span coded)
{
    const coding::rs_blocks_result blocks = coding::rs_decode_blocks(coded);
    return {octets_from_bits(blocks.data), blocks.corrected_symbols, blocks.failed_blocks};
}

} // namespace gr::uwbphy::phy::hrp
