#pragma once

#include "sync/sender_clock.h"

#include <cstdint>
#include <vector>

namespace gr::uwbphy::sync {

/// What the matched filter makes of one or more pulses, as their mean.
struct soft_pulse {
    sample amplitude; ///< 1 for the preamble's pulse, in phase
    float lateness;   ///< its delay in chips, times its amplitude

    soft_pulse& operator+=(const soft_pulse& other)
    {
        amplitude += other.amplitude;
        lateness += other.lateness;
        return *this;
    }
    [[nodiscard]] soft_pulse operator*(float weight) const
    {
        return {amplitude * weight, lateness * weight};
    }
};

/// The filter that is matched to a received pulse, echoes and all.
///
/// An estimated response has noise in every tap, and each tap that the filter keeps lets its share
/// in. So the filter spans only the taps around the peak that bring more signal than noise, and
/// within them each is shrunk by the share of noise in the power around it.
struct matched_filter {
    /// `response` is noisy, with `tap_noise` in each tap; tap `zero_tap` of it is chip 0.
    /// `noise_density` is N0 on the scale of the response, for a single pulse.
    matched_filter(std::span<const sample> response, std::int64_t zero_tap, int taps_per_chip,
                   double tap_noise, double noise_density);

    /// Replaces the taps, which start at `first`. `pulse` is the received pulse over the same span,
    /// on a scale that they turn into the amplitude 1.
    void set_taps(std::span<const sample> taps, std::int64_t first, std::span<const sample> pulse,
                  int taps_per_chip);

    /// `received` starts at first_tap.
    [[nodiscard]] soft_pulse apply(const sample* received) const;
    /// The mean of pulses that are `spacing_taps` apart, each times its sign.
    [[nodiscard]] soft_pulse apply(const sample* received, std::span<const float> signs,
                                   std::size_t spacing_taps) const;

    /// The variance of an amplitude that is the mean of so many pulses.
    [[nodiscard]] double amplitude_variance(double pulses) const { return pulse_variance / pulses; }

    /// The clock's error from a mean of soft pulses that had the amplitude `variance`.
    [[nodiscard]] clock_error error_from(const soft_pulse& mean, double variance,
                                         double chip) const;

    std::int64_t first_tap = 0;         ///< from chip 0
    std::vector<sample> amplitude_taps; ///< to correlate with
    std::vector<sample> lateness_taps;
    double pulse_energy = 0;    ///< Σ|x|² of one received pulse, without the noise
    double pulse_variance = 0;  ///< of one pulse's amplitude
    double delay_per_phase = 0; ///< variance in chips², over the variance in rad²
};

} // namespace gr::uwbphy::sync
