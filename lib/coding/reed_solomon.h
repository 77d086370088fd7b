#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace gr::uwbphy::coding {

/// A systematic Reed-Solomon code over GF(2^m), m ≤ 8, whose generator's roots are `parity` powers
/// of α in a row. A word is its data symbols, then the parity, highest degree first; a short one is
/// taken as shortened.
class reed_solomon
{
public:
    static constexpr std::size_t most_parity_symbols = 32;

    /// `field_polynomial` has the term x^m: 0x43 is x⁶ + x + 1.
    reed_solomon(unsigned field_polynomial, std::size_t parity_symbols, std::size_t first_root = 1);

    /// Fills in the parity at the end of `word`.
    void encode(std::span<std::uint8_t> word) const;

    /// Corrects up to parity / 2 symbols in place and returns how many it changed. A word that
    /// cannot be decoded gives nothing and is left as it is. More errors may yield a wrong
    /// codeword: still check the FCS.
    [[nodiscard]] std::optional<int> decode(std::span<std::uint8_t> word) const;

private:
    struct polynomial;

    [[nodiscard]] std::uint8_t multiply(std::uint8_t left, std::uint8_t right) const;
    [[nodiscard]] std::uint8_t divide(std::uint8_t dividend, std::uint8_t divisor) const;
    [[nodiscard]] std::uint8_t evaluate(const polynomial& terms, std::uint8_t at) const;
    [[nodiscard]] polynomial syndromes_of(std::span<const std::uint8_t> word) const;
    [[nodiscard]] polynomial locator_of(const polynomial& syndromes) const;

    std::size_t order_; ///< of the field's multiplicative group
    std::size_t parity_symbols_;
    std::size_t first_root_;              ///< 0 or 1
    std::vector<std::uint8_t> power_;     ///< α^n, for two periods
    std::vector<std::uint8_t> logarithm_; ///< the inverse
    std::vector<std::uint8_t> generator_; ///< highest degree first
};

} // namespace gr::uwbphy::coding
