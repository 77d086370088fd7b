#include "coding/rs_blocks.h"

#include "coding/reed_solomon.h"

#include <algorithm>

namespace gr::uwbphy::coding {
namespace {

constexpr std::size_t symbol_bits = 6;
constexpr std::size_t block_parity_symbols = 8;
constexpr std::size_t block_parity_bits = block_parity_symbols * symbol_bits;
constexpr std::size_t block_data_bits = rs_block_bits - block_parity_bits;

const reed_solomon& rs_63_55()
{
    static const reed_solomon code{0x43, block_parity_symbols};
    return code;
}

/// The leading zeros that fill the first symbol, and are not sent.
std::size_t filler_bits(std::size_t bits)
{
    return (symbol_bits - bits % symbol_bits) % symbol_bits;
}

std::vector<std::uint8_t> symbols_of(bit_span bits)
{
    const std::size_t filler = filler_bits(bits.size());
    std::vector<std::uint8_t> symbols((filler + bits.size()) / symbol_bits);
    for (std::size_t n = 0; n < bits.size(); ++n)
        symbols[(filler + n) / symbol_bits] |= bits[n] << ((filler + n) % symbol_bits);
    return symbols;
}

void append_bits_of(bit_vector& bits, std::span<const std::uint8_t> symbols, std::size_t count)
{
    const std::size_t filler = filler_bits(count);
    for (std::size_t n = filler; n < filler + count; ++n)
        bits.push_back((symbols[n / symbol_bits] >> (n % symbol_bits)) & 1U);
}

} // namespace

std::size_t rs_coded_bits(std::size_t data_bits)
{
    return data_bits + block_parity_bits * ((data_bits + block_data_bits - 1) / block_data_bits);
}

bit_vector rs_encode_blocks(bit_span data)
{
    bit_vector coded;
    coded.reserve(rs_coded_bits(data.size()));
    while (!data.empty()) {
        const bit_span block = data.first(std::min(data.size(), block_data_bits));
        std::vector<std::uint8_t> word = symbols_of(block);
        word.resize(word.size() + block_parity_symbols);
        rs_63_55().encode(word);
        append_bits_of(coded, word, block.size() + block_parity_bits);
        data = data.subspan(block.size());
    }
    return coded;
}

rs_blocks_result rs_decode_blocks(bit_span coded)
{
    rs_blocks_result result;
    while (coded.size() > block_parity_bits) {
        const bit_span block =
            coded.first(std::min(coded.size(), block_data_bits + block_parity_bits));
        const std::size_t data_bits = block.size() - block_parity_bits;
        std::vector<std::uint8_t> word = symbols_of(block);
        const std::optional<int> corrected = rs_63_55().decode(word);
        const bool filler_intact = word[0] % (1U << filler_bits(data_bits)) == 0;
        if (corrected && filler_intact) {
            result.corrected_symbols += *corrected;
            append_bits_of(result.data, word, data_bits);
        } else {
            ++result.failed_blocks;
            result.data.insert(result.data.end(), block.begin(), block.end() - block_parity_bits);
        }
        coded = coded.subspan(block.size());
    }
    return result;
}

} // namespace gr::uwbphy::coding
