#pragma once

#include "core/units.h"
#include "dsp/vector_ops.h"
#include "sync/channel_estimate.h"
#include "sync/toa/path_model.h"

#include <numeric>

namespace gr::uwbphy::sync {

/// The taps around a response's strongest path.
struct strongest_block {
    static constexpr std::int64_t lead_taps = path_model::bins / 2;

    explicit strongest_block(const channel_estimate& channel)
        : response(std::span{channel.response}.first(
              std::min(channel.end_tap() + lead_taps, std::ssize(channel.response)))),
          strongest(strongest_in(channel)),
          taps(taps_from<path_model::bins>(response, strongest - lead_taps))
    {
        constexpr std::int64_t tapered_taps = 16; // so that its ends do not ring
        for (std::int64_t tap = 0; tap < tapered_taps; ++tap) {
            const auto gain = static_cast<float>(
                square(std::sin(two_pi / 4 * (static_cast<double>(tap) + 0.5) / tapered_taps)));
            taps[tap] *= gain;
            taps[path_model::bins - 1 - tap] *= gain;
        }
        spectrum = path_model::spectrum_of(taps);
    }

    [[nodiscard]] static std::int64_t strongest_in(const channel_estimate& channel)
    {
        const std::int64_t from =
            std::max<std::int64_t>(channel.zero_tap + channel.filter.first_tap, 0);
        const std::span taps = std::span{channel.response}.first(channel.end_tap()).subspan(from);
        if (channel.distortion_share == 0)
            return from + dsp::strongest(taps);
        // A limiter can make the side lobes as high as the main one, but not as wide.
        std::vector<sample> sums(taps.size());
        for (std::size_t tap = 2; tap + 2 < taps.size(); ++tap)
            sums[tap] = std::reduce(&taps[tap - 2], &taps[tap + 2] + 1) + taps[tap] / 2.0F;
        return from + dsp::strongest(sums);
    }

    std::span<const sample> response;
    std::int64_t strongest;
    path_model::block taps;
    path_model::block spectrum = {};
};

} // namespace gr::uwbphy::sync
