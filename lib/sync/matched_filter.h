#pragma once

#include "sync/carrier_timing_tracker.h"

#include <array>
#include <cstdint>
#include <vector>

namespace gr::uwbphy::sync {

/// The signs of a burst that is a single pulse.
inline constexpr std::array one_pulse{1.0F};

/// What the matched filter makes of one or more pulses, as their mean.
struct soft_pulse {
    sample amplitude;   ///< 1 for the preamble's pulse, in phase
    float timing_error; ///< its delay in chips, times its amplitude

    soft_pulse& operator+=(const soft_pulse& other)
    {
        amplitude += other.amplitude;
        timing_error += other.timing_error;
        return *this;
    }
    [[nodiscard]] soft_pulse operator*(float weight) const
    {
        return {amplitude * weight, timing_error * weight};
    }
};

/// Zeroes as much of each end as holds this share of the energy, and returns the span between them.
[[nodiscard]] std::pair<std::int64_t, std::int64_t> trim_ends(std::span<sample> taps, double share);

/// The filter matched to the received pulse, echoes and all, which is a rake with a finger at every
/// tap (Turin, "An introduction to matched filters", IRE Trans. Inf. Theory 6, 1960).
///
/// The estimate ĥ has noise σ² in each tap, so the filter is the Wiener estimate of the response, g
/// = ĥ (1 − σ² / P), where P is the mean of |ĥ|² within two chips. It spans the taps around the
/// peak that bring more signal than noise, and is scaled to give 1 for the true pulse. A pulse late
/// by τ is h − τ h′, so the filter's derivative is the maximum-likelihood timing error detector
/// (Mengali and D'Andrea, "Synchronization Techniques for Digital Receivers", 1997).
struct matched_filter {
    /// `response` is noisy, with `tap_noise` in each tap; tap `zero_tap` of it is chip 0.
    /// `noise_density` is N0 on the scale of the response, for a single pulse.
    matched_filter(std::span<const sample> response, std::int64_t zero_tap, int taps_per_chip,
                   double tap_noise, double noise_density);

    /// The filter for the echoes around the strongest path alone, up to the first gap of so many
    /// taps on each side.
    [[nodiscard]] matched_filter strongest_cluster(std::int64_t gap_taps, int taps_per_chip) const;

    /// The filter without the taps at each end that hold this share of the energy. It stays whole
    /// unless that saves a quarter of its taps, below which the time saved is not worth the loss.
    [[nodiscard]] matched_filter trimmed(double share, int taps_per_chip) const;

    /// Replaces the taps, which start at `first`. `pulse` is the received pulse over the same span,
    /// on a scale that they turn into the amplitude 1.
    void set_taps(std::span<const sample> taps, std::int64_t first, std::span<const sample> pulse,
                  int taps_per_chip);

    /// The mean of pulses that are `spacing_taps` apart, each times its sign. `received` starts at
    /// the first one's first_tap.
    [[nodiscard]] soft_pulse apply(const sample* received, std::span<const float> signs = one_pulse,
                                   std::size_t spacing_taps = 0) const;

    /// Whether no pulse could give that. An impulse is blanked, so that it does not outweigh all
    /// its neighbours in a decoder.
    [[nodiscard]] bool is_impulse(sample amplitude) const
    {
        constexpr float most_power = 30 * 30; // chosen
        return !(std::norm(amplitude) < most_power * static_cast<float>(1 + pulse_variance));
    }

    /// The variance of an amplitude that is the mean of so many pulses.
    [[nodiscard]] double amplitude_variance(double pulses) const { return pulse_variance / pulses; }

    /// The phase and timing errors that a mean of pulses shows, if its amplitude has this
    /// `variance`. Their own variances are the Cramér-Rao bounds.
    [[nodiscard]] clock_error error_from(const soft_pulse& mean, double variance,
                                         double chip) const;

    std::int64_t first_tap = 0;         ///< from chip 0
    std::vector<sample> amplitude_taps; ///< to correlate with
    std::vector<sample> timing_taps;
    double pulse_energy = 0;    ///< Σ|x|² of one received pulse, without the noise
    double pulse_variance = 0;  ///< of one pulse's amplitude
    double delay_per_phase = 0; ///< variance in chips², over the variance in rad²

private:
    [[nodiscard]] matched_filter part(std::int64_t from, std::int64_t to, int taps_per_chip) const;
};

} // namespace gr::uwbphy::sync
