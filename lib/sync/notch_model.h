#pragma once

#include "dsp/circular_filter.h"
#include "dsp/pulse.h"
#include "sync/channel_estimate.h"

#include <map>
#include <memory>

namespace gr::uwbphy::sync {

/// Takes the whitener's gains G into a frame's filter, and out of its channel estimate.
///
/// An estimate from whitened samples is z = G P h + n, for the pulse P, the paths h and white noise
/// of the variance σ². The notch in G rings before the first path, which would put the RMARKER
/// metres early. Dividing by G would only turn the ringing into noise. But the paths are few, or
/// decay after a sharp onset, so the rest of the band tells what lies in the notch. Iteratively
/// reweighted least squares finds them (FOCUSS: Gorodnitsky and Rao, IEEE Trans. Signal Process.
/// 45, 1997). Each round solves
///
///   (|G P|² + σ² / γ) h = (G P)* z
///
/// by conjugate gradients, where the prior power γ of each tap is the last round's |h|² with a tail
/// of echoes after it. The restored response is G z + (1 − G²) P h: the measurement where the air
/// was clean, and the model where it was not. Gains above 1 are simply divided out.
class notch_model
{
public:
    notch_model(std::shared_ptr<const dsp::pulse> shape, double sample_rate_hz, double tap_rate_hz,
                int taps_per_chip);

    /// The estimate as clean air would have given it, but for its noise. For an energy detector's
    /// response, only its notched_share is set.
    [[nodiscard]] channel_estimate restored(channel_estimate whitened);
    /// The same for a second estimate of a frame, such as its STS's, that is to be held against the
    /// restored `open` one. It differs from that only as far as the band that both have heard
    /// shows.
    [[nodiscard]] channel_estimate restored_against(channel_estimate whitened,
                                                    const channel_estimate& open);

    /// These taps as the gains would pass them. What rings beyond their ends is lost.
    [[nodiscard]] std::vector<sample> behind(std::span<const sample> taps,
                                             const dsp::suppression& applied);
    /// The channel's matched filter for samples behind other gains than its own. It gives 1 for a
    /// pulse there, and its variance tells what that pulse has lost.
    [[nodiscard]] matched_filter filter_behind(const channel_estimate& channel,
                                               const dsp::suppression& now);

private:
    /// For sequences of one length.
    struct band {
        dsp::circular_filter filter;
        std::vector<double> hz = {};    ///< of each bin
        std::vector<sample> pulse = {}; ///< its spectrum, with a mean power of 1

        [[nodiscard]] std::vector<float> gains_of(const dsp::suppression& applied) const;
        /// The share of the pulse's energy that passes them.
        [[nodiscard]] double passed_share(std::span<const float> gains) const;
        [[nodiscard]] double notched_share(std::span<const float> gains) const;
    };

    [[nodiscard]] band& band_for(std::size_t taps);
    /// `gains` with zeros where a radio's filter seems to have cut the response.
    [[nodiscard]] static std::vector<float> within_radio(band& own,
                                                         std::span<const sample> response,
                                                         std::vector<float> gains,
                                                         double tap_noise);
    [[nodiscard]] std::vector<sample> fit_paths(band& own, std::span<const sample> response,
                                                std::span<const float> gains, double noise) const;
    /// `fitted` are the gains of the bins that the model may be fitted to.
    void fill_notch(band& own, std::span<sample> response, std::span<const float> gains,
                    std::span<const float> fitted, double noise) const;

    std::shared_ptr<const dsp::pulse> shape_;
    double sample_rate_hz_;
    double tap_rate_hz_;
    int taps_per_chip_;
    std::map<std::size_t, band> bands_;
};

} // namespace gr::uwbphy::sync
