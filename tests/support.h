#pragma once

#include "core/bits.h"
#include "core/random.h"
#include "dsp/noise.h"

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <string>
#include <vector>

namespace gr::uwbphy::test {

inline std::vector<sample> noise(std::size_t size, std::uint64_t seed, double variance = 1)
{
    std::vector<sample> samples(size);
    random_source random{seed};
    dsp::add_noise(random, samples, variance);
    return samples;
}

inline bit_vector random_bits(std::size_t size, random_source& random)
{
    bit_vector bits(size);
    for (std::uint8_t& bit : bits)
        bit = random() % 2;
    return bits;
}

inline void expect_close(std::span<const sample> actual, std::span<const sample> expected,
                         double tolerance)
{
    ASSERT_EQ(actual.size(), expected.size());
    for (std::size_t n = 0; n < actual.size(); ++n)
        ASSERT_LE(std::abs(actual[n] - expected[n]), tolerance) << n << " of " << actual.size();
}

/// Bits as ±1 in real noise of this deviation, as log-likelihood ratios.
inline std::vector<float> noisy_llrs(bit_span bits, double deviation, random_source& random)
{
    std::vector<float> llrs;
    for (const std::uint8_t bit : bits)
        llrs.push_back(static_cast<float>(2 * (1 - 2 * bit + random.normal(deviation)) /
                                          (deviation * deviation)));
    return llrs;
}

/// Runs `check` on each SIMD target of this machine, and on the portable one.
template <typename Check>
void on_each_target(Check check)
{
    for (std::int64_t left = hwy::SupportedTargets() | HWY_EMU128; left != 0; left &= left - 1) {
        const std::int64_t target = left & -left;
        SCOPED_TRACE(hwy::TargetName(target));
        hwy::SetSupportedTargetsForTest(target);
        hwy::GetChosenTarget().Update(target);
        check();
    }
    hwy::SetSupportedTargetsForTest(0);
    hwy::GetChosenTarget().DeInit();
}

} // namespace gr::uwbphy::test
