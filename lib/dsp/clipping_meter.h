#pragma once

#include "kernels/kernels.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

namespace gr::uwbphy::dsp {

/// The largest I or Q among some samples, and the share of the samples that are piled up there. A
/// coarse converter also repeats its highest value, but less often than the one below.
struct rail {
    rail() = default;
    explicit rail(std::span<const sample> samples)
    {
        float below = 0;
        int at_level = 0;
        int at_below = 0;
        for (const sample value : samples) {
            const float larger = std::max(std::abs(value.real()), std::abs(value.imag()));
            if (larger > level) {
                below = std::exchange(level, larger);
                at_below = std::exchange(at_level, 0);
            } else if (larger < level && larger > below) {
                below = larger;
                at_below = 0;
            }
            at_level += larger == level ? 1 : 0;
            at_below += larger == below ? 1 : 0;
        }
        share = std::max(at_level - 2 * at_below - 1, 0) / static_cast<double>(samples.size());
    }

    float level = 0;
    double share = 0;
};

/// Counts the values that sit at full scale. Floats that go beyond it have no such limit.
class clipping_meter
{
public:
    void add(std::span<const sample> samples)
    {
        constexpr float full_scale = 0.999F; // a 12-bit converter ends at 0.9995
        constexpr float beyond = 1.01F;      // and an 8-bit one at −1.008
        int at_limit = 0;
        int past_limit = 0;
        const float* values = kernels::as_floats(samples.data()); // so that the loop has SIMD
        for (std::size_t n = 0; n < samples.size(); ++n) {
            const float larger = std::max(std::abs(values[2 * n]), std::abs(values[2 * n + 1]));
            at_limit += larger > full_scale ? 1 : 0;
            past_limit += larger > beyond ? 1 : 0;
        }
        seen_ += std::ssize(samples);
        clipped_ += at_limit;
        is_unlimited_ = is_unlimited_ || past_limit > 0;
    }

    [[nodiscard]] double share() const
    {
        return is_unlimited_ || seen_ == 0
                   ? 0
                   : static_cast<double>(clipped_) / static_cast<double>(seen_);
    }

private:
    std::int64_t seen_ = 0;
    std::int64_t clipped_ = 0;
    bool is_unlimited_ = false;
};

} // namespace gr::uwbphy::dsp
