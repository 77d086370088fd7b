#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

namespace gr::uwbphy::sync {

/// The chips of one symbol. Every symbol has a mean power of 1, so few pulses are strong ones.
struct codeword {
    std::vector<std::int8_t> chips;

    [[nodiscard]] std::int64_t length() const { return std::ssize(chips); }
    [[nodiscard]] std::int64_t pulses() const
    {
        return length() - std::count(chips.begin(), chips.end(), 0);
    }
    [[nodiscard]] double gain() const
    {
        return std::sqrt(static_cast<double>(length()) / static_cast<double>(pulses()));
    }
};

/// Symbols of one codeword, each with its sign.
struct spread_run {
    codeword word;
    std::vector<std::int8_t> signs;

    [[nodiscard]] std::int64_t chips() const { return word.length() * std::ssize(signs); }
};

} // namespace gr::uwbphy::sync
