#pragma once

#include "kernels/kernels.h"
#include "phy/air_format.h"
#include "sync/frame_sampler.h"

#include <map>

namespace gr::uwbphy::rx {

/// A decoded frame as it arrived, for cancellation: its chips c through its response h, on its
/// sender's clock, s(t) = Σₙ c(n) h(t − n T).
///
/// Each stretch of a few microseconds gets the least-squares gain Σ r s* / Σ |s|², which follows
/// the carrier. The signs of an STS are soft decisions on the samples r, so no key is needed.
/// Under interference, r is whitened and s is passed through the same gains.
class frame_replica
{
public:
    /// `sampler` must outlive the replica. The report must have its response.
    frame_replica(const frame_report& report, frame_plan plan, sync::frame_sampler& sampler);

    /// Whether the residual has clearly more power somewhere in the frame than at its quietest
    /// place, in or around the frame or at the sample `earlier`. The stream spans `first` to `end`.
    [[nodiscard]] bool leaves_interference(std::int64_t first, std::int64_t end,
                                           std::int64_t earlier);

    /// Its samples, and the index of the first.
    [[nodiscard]] std::pair<std::int64_t, std::vector<sample>> rebuild();

private:
    struct stretch {
        std::int64_t first_chip; ///< of the plan
        std::int64_t end_chip;
        std::string field;
    };

    /// From the start of the first pulse's response to the end of the last one's.
    struct fitted_stretch {
        std::vector<sample> received = {};
        std::vector<sample> rebuilt = {};
        /// `rebuilt` behind the whitener, without `gain`. It is empty if nothing was whitened.
        std::vector<sample> whitened = {};
        std::vector<kernels::shifted_tap> pulses = {};
        sample gain = {};

        [[nodiscard]] bool is_whitened() const { return !whitened.empty(); }
    };

    /// A piece of the stream without the frame. It is empty if there is no room for one.
    struct probe {
        std::vector<sample> taps = {};
        dsp::suppression applied = {};
    };

    void set_response(std::vector<sample> taps, std::int64_t first_tap, double tap_noise);
    [[nodiscard]] std::int64_t response_taps() const;
    [[nodiscard]] std::int64_t tap_of(std::int64_t chip) const;
    [[nodiscard]] std::vector<sample> read(std::int64_t first_tap, std::int64_t taps);
    [[nodiscard]] dsp::suppression suppression_in(const stretch& part);
    [[nodiscard]] fitted_stretch fit(const stretch& part);
    void decide_signs(fitted_stretch& part, const dsp::suppression& applied) const;
    [[nodiscard]] probe residual_in(const stretch& part);
    /// The stream spans `first` to `end`.
    [[nodiscard]] probe probe_beside(std::int64_t chip, std::int64_t first, std::int64_t end);
    void estimate_from_data();

    frame_plan plan_;
    sync::frame_sampler* sampler_;
    sync::carrier_timing_tracker clock_; ///< chip 0 is the RMARKER, less a fraction of a tap
    std::vector<stretch> stretches_;
    std::vector<sample> response_; ///< with a placed_row's padding
    std::int64_t first_tap_ = 0;   ///< of the response, from its pulse's chip
    double level_;
    double pulse_variance_;
};

/// Makes the replicas of a stream's frames.
class replica_fitter
{
public:
    /// `stream` must outlive it.
    replica_fitter(dsp::sample_window& stream, const settings& options, double sample_rate_hz);

    /// How far past a frame's end its replica reads.
    [[nodiscard]] std::int64_t reach_samples() const;
    /// Valid until the next call. Nothing for a frame that cannot be rebuilt.
    [[nodiscard]] std::optional<frame_replica> fit(const frame_report& report);

private:
    struct sender {
        std::unique_ptr<const phy::air_format> format;
        sync::frame_sampler sampler;
    };

    dsp::sample_window& stream_;
    settings options_;
    double sample_rate_hz_;
    std::map<frame_mode, sender> senders_;
};

} // namespace gr::uwbphy::rx
