#pragma once

#include "dsp/circular_filter.h"
#include "sync/channel_estimator.h"
#include "sync/spread/run.h"

namespace gr::uwbphy::sync {

/// The least-squares estimate of the response to one chip, from runs of known or decided symbols.
/// With the chips' convolution matrix C and the samples x, it solves Cᴴ C h = Cᴴ x. The code is not
/// perfect, so Cᴴ C is Toeplitz, and not diagonal as in channel_estimator. The noise is x − C h.
class spread_estimator
{
public:
    /// `sampler` must outlive the estimator.
    spread_estimator(frame_sampler& sampler, const preamble& wanted);

    /// The length of a response, and so how far beyond the runs it reads.
    [[nodiscard]] std::int64_t reach_chips() const { return response_chips_; }

    /// The runs follow one another from `first_chip` on. Nothing if they hold no signal.
    [[nodiscard]] std::optional<channel_estimate> estimate(const carrier_timing_tracker& clock,
                                                           std::int64_t first_chip,
                                                           std::span<const spread_run> runs);

private:
    void correlate(std::span<const spread_run> runs);
    /// The run must be the last in chips_.
    void add_autocorrelation_of(const spread_run& run);
    /// Returns how much of a tap's noise ends up in each tap of the response.
    double deconvolve(std::vector<sample>& response);
    /// For each tap, and within the pulse's band.
    [[nodiscard]] std::pair<double, double> noise_left_by(std::span<const sample> response);

    frame_sampler& sampler_;
    std::int64_t taps_per_chip_;
    std::int64_t response_chips_;
    std::int64_t zero_tap_;
    std::vector<kernels::shifted_tap> band_filter_;
    dsp::circular_filter filter_;
    std::vector<float> chips_;
    std::vector<float> autocorrelation_; ///< of the chips
    std::vector<sample> taps_;           ///< from zero_tap_ before the first chip
    std::vector<sample> correlation_;
};

} // namespace gr::uwbphy::sync
