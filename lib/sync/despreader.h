#pragma once

#include "kernels/kernels.h"

#include <volk/volk_alloc.hh>

#include <vector>

namespace gr::uwbphy::sync {

/// A correlator's taps: one for each pulse of the symbol, with its sign over `divisor`.
[[nodiscard]] std::vector<kernels::shifted_tap>
pulse_taps(std::span<const std::int8_t> symbol, std::int64_t taps_per_chip, float divisor = 1);

/// sum[n] += weight Σₚ signs[p] taps[n + p step], for a long train of pulses whose signs are ±1 and
/// come in fours. Up to its sign, a group of four has one of eight patterns. The taps of all groups
/// with one pattern are added first, which leaves a quarter of the additions.
void despread_train(const sample* taps, std::span<const float> signs, std::size_t step,
                    float weight, std::span<sample> sum);

/// Circular correlation with one preamble symbol. All spans hold one period.
///
/// The ternary codes of length 31 and 127 are each the cross-correlation of two m-sequences, plus
/// one, over 8 or 16. With its inputs and outputs permuted, the correlation with an m-sequence is a
/// Walsh-Hadamard transform (Cohn and Lempel, "On fast M-sequence transforms", IEEE Trans. Inf.
/// Theory 23, 1977). Two of those despread such a code in a fifth of the additions.
///
/// Any other long code is taken two pulses at a time. The sum and the difference of each sample and
/// the one a pulse later serve all pairs, which halves the additions.
class despreader
{
public:
    despreader(std::span<const std::int8_t> symbol, int samples_per_chip);

    [[nodiscard]] std::size_t period_samples() const { return period_samples_; }
    [[nodiscard]] int pulses() const { return pulses_; }
    /// Whether the symbol is such a code, with its pulses a multiple of 4 samples apart.
    [[nodiscard]] bool uses_transforms() const { return !inputs_.empty(); }

    /// From a received period to the response to one pulse.
    void despread(std::span<const sample> period, std::span<sample> response);

private:
    void plan_transforms(std::span<const std::int8_t> symbol, int samples_per_chip);
    /// Rewrites the taps for the rows.
    void plan_pairs(std::vector<kernels::shifted_tap>& taps);
    void plan_runs(std::span<const kernels::shifted_tap> taps);

    std::size_t period_samples_;
    int pulses_;
    std::size_t run_samples_; ///< of the response, which are made together
    std::vector<std::vector<kernels::shifted_tap>> run_taps_;
    /// A period and a run more, and with pairs also their sums and differences.
    volk::vector<sample> rows_;
    std::uint32_t row_samples_;
    std::uint32_t pair_samples_ = 0;    ///< between the pulses of a pair, if there are pairs
    std::vector<std::uint32_t> inputs_; ///< these three are the kernels::walsh_places
    std::vector<std::uint32_t> middles_;
    std::vector<std::uint32_t> outputs_;
    std::size_t spacing_samples_ = 0;
    float scale_ = 0;
};

} // namespace gr::uwbphy::sync
