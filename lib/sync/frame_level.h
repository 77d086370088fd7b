#pragma once

#include "dsp/sample_window.h"

#include <limits>

namespace gr::uwbphy::sync {

/// How strong a frame is, by which its reader tells interference from the frame's own pulses. At
/// first nothing is known: the whitener suppresses all that stands out, and nothing is blanked.
struct frame_level {
    static constexpr double unlimited = std::numeric_limits<double>::infinity();

    /// A segment with one of the longest BPM bursts has four times the power of the SYNC field.
    static constexpr double densest_ratio = 4;

    double power = 0;                ///< the most that its SYNC field may have
    double pulse_energy = unlimited; ///< Σ|x|² over the taps
    double noise_power = 0;
    std::optional<dsp::interferer> strongest = {}; ///< that its readers have met so far
    double sample_noise_power = 0; ///< less than noise_power behind a radio's filter

    [[nodiscard]] dsp::own_level own() const { return {power, sample_noise_power}; }
    /// Takes a newer estimate, which may have been made too low by the whitener.
    void raise_to(const frame_level& newer)
    {
        const double ratio = newer.power > 0 ? std::max(power / newer.power, 1.0) : 1;
        *this = {ratio * newer.power,
                 ratio * newer.pulse_energy,
                 newer.noise_power,
                 {},
                 newer.sample_noise_power};
    }
    /// The mean power from which a few dozen taps hold an impulse. Noise stays far below 4 times
    /// its power. Pulses on every chip have half a pulse's energy in each tap, and are given 18 dB
    /// more for a louder field and for echoes.
    [[nodiscard]] double impulse_power(double whitened_power = 0) const
    {
        return 4 * std::max(noise_power, whitened_power) + 32 * pulse_energy;
    }
};

} // namespace gr::uwbphy::sync
