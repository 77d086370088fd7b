#pragma once

#include "dsp/suppression.h"

#include <span>

namespace gr::uwbphy::dsp {

/// Splits a power spectrum S into a flat floor and the interference above it.
///
/// The floor F is the lowest mean over 40 MHz within 190 MHz of the carrier. Every wideband pulse
/// and every radio that can receive one is flat there, so a frame raises the floor, and does not
/// pass for interference. The widest Wi-Fi channel leaves at least that much of it free, unless it
/// is centred on the carrier. The gains are G² = min(1, c F / S), which make the sum of noise and
/// interference white.
class interference_spectrum
{
public:
    /// The bins are in an FFT's order, about 4 MHz wide and a power of two in number. Each is the
    /// mean of ten or more independent powers, scaled so that white noise has its power per sample.
    interference_spectrum(std::span<const float> powers, double sample_rate_hz);

    /// How far the band of the floor reaches on each side.
    [[nodiscard]] static std::int64_t core_bins(std::size_t bins, double sample_rate_hz);

    [[nodiscard]] double floor_power() const { return floor_; }
    /// Whether enough stands clearly above the floor to matter.
    [[nodiscard]] bool has_interference() const;
    /// The power per sample of what does, within so far of the carrier.
    [[nodiscard]] double excess_power(double reach_hz) const;
    /// Its interferer is the part within a channel of this width, if there is any.
    [[nodiscard]] suppression whitening(double channel_width_hz) const;

private:
    [[nodiscard]] double at(std::int64_t bin) const { return powers_[bin & (powers_.size() - 1)]; }
    [[nodiscard]] double lowest_mean_within(std::int64_t reach_bins) const;
    [[nodiscard]] double noise_power() const;
    [[nodiscard]] std::optional<interferer> interferer_within(double width_hz) const;

    std::vector<float> powers_;
    double bin_hz_;
    double floor_;
};

} // namespace gr::uwbphy::dsp
