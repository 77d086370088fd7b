#pragma once

#include <optional>
#include <vector>

namespace gr::uwbphy::dsp {

/// What stands above the noise in a channel, and is not the wanted frame. Powers are per sample.
struct interferer {
    double power = 0;
    /// As the power of a white noise that dense. Where only the spectrum shows it, a strong frame
    /// or an interferer's skirts can have raised it.
    double noise_power = 0;
    /// Of its strongest band, from the carrier. A tone has the width 0, and what has no clear edges
    /// has none.
    double centre_hz = 0;
    std::optional<double> width_hz = {};
    double band_power = power;
};

/// Keeps the stronger of the two in `strongest`.
void keep_stronger(std::optional<interferer>& strongest, const std::optional<interferer>& other);

/// What a whitener has done to a span of samples, on average.
struct suppression {
    /// Its gains in amplitude, in the order of an FFT's bins; none if it has changed nothing.
    std::vector<float> gains = {};
    double bin_hz = 0;
    double floor_power = 0; ///< the highest floor, as the power of a white noise that dense
    std::optional<interferer> strongest = {};

    [[nodiscard]] bool is_active() const { return !gains.empty(); }
    /// 1 outside the sampled band.
    [[nodiscard]] float gain_at(double hz) const;
    /// The same at each bin of a transform of this size.
    [[nodiscard]] std::vector<float> gains_in(std::size_t bins, double step_hz) const;
    /// The share of a band around the carrier that is still open: the width of the noise behind the
    /// gains twice, (Σ G²)² / Σ G⁴, over the band's.
    [[nodiscard]] double open_share(double band_hz) const;
    /// Whether a filter that is matched behind the one serves behind the other. Both must come from
    /// one stream, so that their bins are the same.
    [[nodiscard]] bool resembles(const suppression& other) const;
    /// Makes this the mean of both, with `share` for the other.
    void mix_in(const suppression& other, double share);
    /// Makes this a mask, which is 0 also wherever the other's gain is clearly not 1.
    void close_where_changed_by(const suppression& other);
    /// What it is for the complex conjugate of the samples.
    [[nodiscard]] suppression mirrored() const;
};

} // namespace gr::uwbphy::dsp
