#include "phy/oqpsk/symbols.h"

#include <numeric>

namespace gr::uwbphy::phy::oqpsk {
namespace {

constexpr std::array<symbol_signs, 16> all_signs = [] {
    constexpr std::string_view zero = "11011001110000110101001000101110";
    std::array<symbol_signs, 16> table{};
    for (std::size_t symbol = 0; symbol < table.size(); ++symbol)
        for (std::size_t chip = 0; chip < symbol_chips; ++chip) {
            const bool is_inverted = symbol >= 8 && chip % 2 == 1;
            table[symbol][chip] = (zero[(chip + symbol_chips - 4 * (symbol % 8)) % symbol_chips] ==
                                   '1') != is_inverted
                                      ? 1
                                      : -1;
        }
    return table;
}();

} // namespace

const symbol_signs& signs_of(unsigned symbol) { return all_signs.at(symbol); }

unsigned likeliest_symbol(const symbol_signs& received)
{
    unsigned best = 0;
    float best_sum = 0;
    for (unsigned symbol = 0; symbol < all_signs.size(); ++symbol) {
        const float sum =
            std::inner_product(received.begin(), received.end(), all_signs[symbol].begin(), 0.0F);
        if (symbol == 0 || sum > best_sum) {
            best = symbol;
            best_sum = sum;
        }
    }
    return best;
}

} // namespace gr::uwbphy::phy::oqpsk
