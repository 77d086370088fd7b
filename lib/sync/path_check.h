#pragma once

#include "sync/acquisition.h"

#include <array>

namespace gr::uwbphy::sync {

/// Times a frame by a path that holds throughout its preamble.
///
/// A peak that another sender has put into the response is missing from some parts of SYNC, or has
/// another phase there, which a χ² test shows. And SYNC's response cannot tell a delay from one
/// that is a symbol longer. But over a path that was put in the wrong symbol, the SFD's signs come
/// a symbol early or late, which a likelihood-ratio test shows.
class path_check
{
public:
    /// `sampler` must outlive it.
    path_check(frame_sampler& sampler, const preamble& wanted);

    /// Call it as the final estimate grows, and after its last symbols. It keeps a few parts.
    void note_progress(const channel_estimator& estimator, std::int64_t all_symbols);
    /// Begins a frame.
    void clear();

    /// `channel` is the estimate before it was restored, and `used` the clock that it was read
    /// with.
    [[nodiscard]] first_path time(const acquisition& acquired, const channel_estimate& channel,
                                  const carrier_timing_tracker& used);

private:
    static constexpr std::size_t most_parts = 4;

    /// The log of the odds that the path at this tap does not keep in step with the strongest.
    [[nodiscard]] double unsteady_nats(const channel_estimate& channel, std::int64_t peak,
                                       std::int64_t strongest, double noise) const;
    /// The log-likelihood that the path at this tap of the response comes so many symbols later.
    [[nodiscard]] double nats_for(const channel_estimate& channel, std::int64_t peak,
                                  int later_symbols, double variance) const;

    frame_sampler& sampler_;
    std::span<const std::int8_t> sfd_;
    std::int64_t period_taps_;
    std::vector<kernels::shifted_tap> pulses_;
    std::vector<std::pair<std::int64_t, float>> autocorrelation_; ///< of one symbol, by lag
    std::int64_t lead_taps_ = 0;
    /// The sum of the symbols up to the end of each part, and their number.
    std::array<std::vector<sample>, most_parts> sums_;
    std::vector<std::int64_t> counts_;
    std::vector<sample> taps_; ///< from a symbol before the SFD on
};

} // namespace gr::uwbphy::sync
