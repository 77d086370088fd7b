#pragma once

#include <algorithm>
#include <cstdint>

namespace gr::uwbphy::sync {

/// The likeliest place so far for one end of a SYNC field, whose symbols have the amplitude 1.
struct sync_edge {
    std::int64_t symbol = 0;
    double fall = 0; ///< of the score since then

    void note(float amplitude, std::int64_t symbol_if_sync)
    {
        fall -= 2.0 * amplitude - 1;
        if (fall < 0)
            *this = {symbol_if_sync, 0};
    }

    /// `variance` is that of a symbol's complex amplitude.
    [[nodiscard]] bool is_certain(double variance) const
    {
        constexpr double certain_nats = 15;
        constexpr double least_fall = 3;
        return fall > std::max(certain_nats * variance, least_fall);
    }
};

} // namespace gr::uwbphy::sync
