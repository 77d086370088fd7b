#pragma once

#include "dsp/pulse.h"

namespace gr::uwbphy::dsp {

/// Turns chips into samples, at any sample rate and in pieces of any size.
class pulse_shaper
{
public:
    /// A pulse gets Σ|x|² = `pulse_energy`, less what the sample rate cannot carry.
    pulse_shaper(const pulse& shape, double chip_rate_hz, double sample_rate_hz,
                 double pulse_energy, bool has_odd_chips_on_q = false);

    [[nodiscard]] double samples_per_chip() const { return samples_per_chip_; }
    /// How far a pulse reaches before its peak, and after it.
    [[nodiscard]] std::int64_t lead_samples() const { return lead_samples_; }
    [[nodiscard]] std::int64_t tail_samples() const { return taps_ - lead_samples_; }

    /// Adds to `out`, whose first sample has the index `first_sample`, the pulses of `chips`.
    /// The first of them peaks at `first_peak`.
    void add(std::span<const std::int8_t> chips, double gain, sample_time first_peak,
             std::int64_t first_sample, std::span<sample> out) const;

private:
    static constexpr std::int64_t phases = 512;

    double samples_per_chip_;
    std::int64_t lead_samples_;
    std::int64_t taps_;
    std::vector<sample> rows_;         ///< the pulse, delayed by each fraction of a sample
    std::int64_t odd_rows_offset_ = 0; ///< to the same rows on Q, if there are any
};

} // namespace gr::uwbphy::dsp
