#include "coding/secded.h"

#include <array>
#include <bit>
#include <initializer_list>

namespace gr::uwbphy::coding {
namespace {

constexpr std::uint32_t mask_of(std::initializer_list<int> header_bits)
{
    std::uint32_t mask = 0;
    for (const int bit : header_bits)
        mask |= 1U << (secded_data_bits - 1 - bit);
    return mask;
}

/// C0 to C4.
constexpr std::array<std::uint32_t, 5> check_masks{
    mask_of({0, 1, 3, 4, 6, 8, 10, 11}), mask_of({0, 2, 3, 5, 6, 9, 10, 12}),
    mask_of({1, 2, 3, 7, 8, 9, 10}), mask_of({4, 5, 6, 7, 8, 9, 10}), mask_of({11, 12})};

std::uint32_t parity_of(std::uint32_t bits) { return std::popcount(bits) & 1U; }

bool is_codeword(std::uint32_t word) { return secded_encode(word >> secded_check_bits) == word; }

} // namespace

std::uint32_t secded_encode(std::uint32_t data)
{
    std::uint32_t word = data << secded_check_bits;
    for (std::size_t check = 0; check < check_masks.size(); ++check)
        word |= parity_of(data & check_masks[check]) << check;
    return word | parity_of(word) << check_masks.size();
}

std::optional<secded_result> secded_decode(std::uint32_t word)
{
    if (is_codeword(word))
        return secded_result{word >> secded_check_bits, 0};
    for (int bit = 0; bit < secded_word_bits; ++bit)
        if (const std::uint32_t mended = word ^ (1U << bit); is_codeword(mended))
            return secded_result{mended >> secded_check_bits, 1};
    return std::nullopt;
}

} // namespace gr::uwbphy::coding
