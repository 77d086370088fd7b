#pragma once

#include <cstdint>
#include <optional>

/// The header code of 802.15.4 HRP and of 802.15.8 (11.1.3.1). A word holds its bits in order of
/// sending from the top: b0 … b12, then C5 … C0.
namespace gr::uwbphy::coding {

inline constexpr int secded_data_bits = 13;
inline constexpr int secded_check_bits = 6;
inline constexpr int secded_word_bits = secded_data_bits + secded_check_bits;

[[nodiscard]] std::uint32_t secded_encode(std::uint32_t data);

struct secded_result {
    std::uint32_t data;
    int corrected_bits;
};

/// Corrects one wrong bit. Two give nothing; more may give wrong data.
[[nodiscard]] std::optional<secded_result> secded_decode(std::uint32_t word);

} // namespace gr::uwbphy::coding
