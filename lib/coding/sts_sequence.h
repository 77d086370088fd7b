#pragma once

#include "coding/aes.h"
#include <gnuradio/uwbphy/core/settings.h>

#include <vector>

namespace gr::uwbphy::coding {

/// What sets one scrambled timestamp sequence (802.15.4z, 15.2.9).
struct sts_seed {
    static constexpr std::size_t block_pulses = 128;

    aes_block key{};
    aes_block iv{}; ///< its last four octets are a big-endian counter

    /// From the options `sts-key` and `sts-iv`.
    [[nodiscard]] static sts_seed from_settings(const settings& options);

    /// With the counter stepped on. It wraps without a carry.
    [[nodiscard]] sts_seed advanced(std::uint64_t blocks) const;
    /// +1 or −1 for each pulse.
    [[nodiscard]] std::vector<float> signs(std::size_t pulses) const;
};

} // namespace gr::uwbphy::coding
