#include "dsp/noise.h"

#include "core/units.h"
#include "kernels/kernels.h"

#include <array>

namespace gr::uwbphy::dsp {

void add_noise(random_source& random, std::span<sample> samples, double variance)
{
    constexpr std::int64_t block = 256;
    std::array<float, block> radius_draws;
    std::array<float, block> angle_draws{};
    std::array<sample, block> noise;
    radius_draws.fill(1);
    const auto deviation = static_cast<float>(std::sqrt(variance));
    while (!samples.empty()) {
        const std::int64_t count = std::min(block, std::ssize(samples));
        for (std::int64_t n = 0; n < count; ++n) {
            const std::uint64_t draw = random(); // 40 bits of it reach 7.5 deviations
            radius_draws[n] =
                static_cast<float>(static_cast<std::int64_t>(draw >> 24U) + 1) * 0x1p-40F;
            angle_draws[n] =
                static_cast<float>(static_cast<std::int32_t>(draw & 0xffffffU)) * 0x1p-24F;
        }
        kernels::gaussians(radius_draws.data(), angle_draws.data(),
                           std::span{noise}.first(round_up(count, kernels::gaussian_multiple)));
        for (std::int64_t n = 0; n < count; ++n)
            samples[n] += deviation * noise[n];
        samples = samples.subspan(count);
    }
}

} // namespace gr::uwbphy::dsp
