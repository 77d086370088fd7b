#include "sync/toa/line_of_sight.h"

#include "core/units.h"
#include "dsp/vector_ops.h"

#include <algorithm>

namespace gr::uwbphy::sync {
namespace {

/// The log of the odds for NLOS, as bench/nlos.py fits it to the channel models.
double nlos_nats(const first_path& path)
{
    constexpr double constant = -2.62;
    constexpr double per_share_db = -0.001;
    constexpr double per_peak_share_db = -0.277;
    constexpr double per_log_rise_time = 0.195;
    constexpr double per_log_delay_spread = 0.481;
    return constant + per_share_db * db_from_power(path.share) +
           per_peak_share_db * db_from_power(path.peak_share) +
           per_log_rise_time * std::log1p(path.rise_time_s / 1e-9) +
           per_log_delay_spread * std::log1p(path.delay_spread_s / 1e-9);
}

} // namespace

void judge_line_of_sight(first_path& path, const channel_estimate& channel, double tap_rate_hz)
{
    const double first_tap = static_cast<double>(channel.zero_tap) + path.tap;
    const std::int64_t from =
        std::clamp<std::int64_t>(floor_to_int(first_tap), 0, channel.end_tap() - 1);
    std::vector<float> powers(channel.end_tap() - from);
    dsp::powers_of(std::span{channel.response}.subspan(from, powers.size()), powers.data());
    if (channel.is_power)
        std::ranges::transform(powers, powers.begin(),
                               [](float power) { return std::sqrt(power); });
    const float top = std::max(std::ranges::max(powers), std::numeric_limits<float>::min());
    constexpr std::size_t peak_taps = 3;
    constexpr double least_share = 1e-4;
    path.peak_share = std::max<double>(
        std::ranges::max(std::span{powers}.first(std::min(peak_taps, powers.size()))) / top,
        least_share);

    // The rise ends at 0.6 of the highest amplitude, as in that paper. The spread counts what lies
    // within 15 dB of it, so that it does not depend on the noise.
    constexpr float risen_share = 0.36F;
    constexpr float counted_share = 0.03F;
    const std::int64_t risen =
        std::ranges::find_if(powers, [&](float power) { return power >= risen_share * top; }) -
        powers.begin();
    path.rise_time_s = std::max(static_cast<double>(from + risen) - first_tap, 0.0) / tap_rate_hz;
    const double least = std::min<double>(
        std::max<double>(counted_share * top, channel.is_power ? 0 : 10 * channel.tap_noise), top);
    std::array<double, 3> moments{};
    for (std::size_t tap = 0; tap < powers.size(); ++tap) {
        const double power = powers[tap] >= least ? powers[tap] : 0;
        moments[0] += power;
        moments[1] += power * static_cast<double>(tap);
        moments[2] += power * square(static_cast<double>(tap));
    }
    if (moments[0] > 0)
        path.delay_spread_s =
            std::sqrt(std::max(moments[2] / moments[0] - square(moments[1] / moments[0]), 0.0)) /
            tap_rate_hz;
    path.nlos_probability = 1 / (1 + std::exp(-nlos_nats(path)));
}

} // namespace gr::uwbphy::sync
