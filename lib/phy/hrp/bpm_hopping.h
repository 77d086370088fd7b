#pragma once

#include "coding/scrambler.h"

#include <array>
#include <vector>

namespace gr::uwbphy::phy::hrp {

/// Steps through the symbols after the RMARKER, and says for each where its burst may lie and how
/// its pulses are scrambled (802.15.8, 11.2.3.3 and 11.2.3.4).
class bpm_hopping
{
public:
    struct symbol {
        std::array<std::int64_t, 2> burst_chip; ///< for each value of g0
        std::span<const float> signs;           ///< of the pulses for g1 = 0; valid until the next
    };

    /// `sequence` must outlive this.
    bpm_hopping(const coding::scrambler& sequence, int bursts_per_symbol, std::int64_t first_chip)
        : sequence_(&sequence), bursts_per_symbol_(bursts_per_symbol), chip_(first_chip)
    {
    }

    [[nodiscard]] symbol next(int burst_chips);

    /// Where the next symbol starts.
    [[nodiscard]] std::int64_t chip() const { return chip_; }
    [[nodiscard]] std::int64_t symbol_chips(int burst_chips) const
    {
        return std::int64_t{burst_chips} * bursts_per_symbol_;
    }

private:
    const coding::scrambler* sequence_;
    int bursts_per_symbol_;
    std::int64_t chip_;
    std::size_t pulses_ = 0;
    std::vector<float> signs_;
};

} // namespace gr::uwbphy::phy::hrp
