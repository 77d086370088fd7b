#pragma once

#include "kernels/kernels.h"

#include <optional>
#include <vector>

namespace gr::uwbphy::sync {

/// A way to despread in a fifth of the sums.
///
/// The ternary codes of length 31 and 127 are each the cross-correlation of two m-sequences, plus
/// one, over 8 or 16. With its inputs and outputs in the right order, the correlation with an
/// m-sequence is a Walsh-Hadamard transform.
class walsh_route
{
public:
    /// Nothing if the symbol is not such a code, with an even spacing of a multiple of 4 samples.
    [[nodiscard]] static std::optional<walsh_route> find(std::span<const std::int8_t> symbol,
                                                         int samples_per_chip);

    /// The mean of the pulses at each lag, each times its sign. Both hold one period.
    void despread(const sample* period, sample* response) const
    {
        kernels::transform_twice(period, {inputs_, middles_, outputs_}, spacing_samples_, scale_,
                                 response);
    }

private:
    std::vector<std::uint32_t> inputs_;
    std::vector<std::uint32_t> middles_;
    std::vector<std::uint32_t> outputs_;
    std::size_t spacing_samples_ = 0;
    float scale_ = 0;
};

} // namespace gr::uwbphy::sync
