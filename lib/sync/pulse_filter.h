#pragma once

#include "core/units.h"
#include "dsp/filter_design.h"
#include "dsp/interpolator.h"
#include "sync/preamble.h"

namespace gr::uwbphy::sync {

/// How far a search's filter may stray from its positions, for speed. It costs under 0.03 dB.
inline constexpr double most_search_drift_samples = 1.0 / 8;

/// 1 / duration of the root raised cosine that stands in for the pulse, which is also the width of
/// its channel. With a sample rate, it is the pulse as it is received.
[[nodiscard]] inline double
pulse_rate_hz_of(const preamble& wanted,
                 double sample_rate_hz = std::numeric_limits<double>::infinity())
{
    constexpr double rate_over_bandwidth = 1.22; // for 80 % of a root raised cosine's energy
    return std::min(rate_over_bandwidth * wanted.pulse->occupied_bandwidth_hz(0.8),
                    0.8 * sample_rate_hz);
}

/// Matched to that pulse, or with `for_power` to its square. A short one lacks the side lobes.
[[nodiscard]] inline dsp::interpolator
pulse_filter_for(double samples_per_pulse, bool for_power = false, bool is_short = false)
{
    const double half_span = (is_short ? 1.9 : 3.9) * samples_per_pulse;
    const auto shape = [=](double time) {
        const double height = dsp::root_raised_cosine(time / samples_per_pulse);
        return (for_power ? square(height) : height) * dsp::taper(square(time / half_span)) /
               samples_per_pulse;
    };
    // The noise's mean power must come out alike at every position between samples.
    const auto level = [=](double time) {
        double sum = 0;
        for (std::int64_t n = -ceil_to_int(2 * half_span); n <= ceil_to_int(2 * half_span); ++n)
            sum += shape(time + static_cast<double>(n));
        return sum;
    };
    return {[=](double time) { return shape(time) / (for_power ? level(time) : 1); }, half_span, 5};
}

} // namespace gr::uwbphy::sync
