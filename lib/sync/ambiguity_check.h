#pragma once

#include "sync/acquisition.h"

namespace gr::uwbphy::sync {

/// Resolves the range ambiguity of SYNC, whose response cannot tell a delay from one that is a
/// symbol longer. Over a path that was put in the wrong symbol, the SFD's signs come a symbol early
/// or late, which a likelihood-ratio test shows.
class ambiguity_check
{
public:
    /// `sampler` must outlive it.
    ambiguity_check(frame_sampler& sampler, const preamble& wanted);

    /// Whether the first path is really a very late echo, or a later one really came before it.
    /// `channel` is its estimate before it was restored, and `used` the clock that it was read
    /// with.
    [[nodiscard]] bool is_ambiguous(const acquisition& acquired, const channel_estimate& channel,
                                    const carrier_timing_tracker& used);

private:
    /// The log-likelihood that the path at this tap of the response comes so many symbols later.
    [[nodiscard]] double nats_for(const channel_estimate& channel, std::int64_t peak,
                                  int later_symbols, double variance) const;

    frame_sampler& sampler_;
    std::span<const std::int8_t> sfd_;
    std::int64_t period_taps_;
    std::vector<kernels::shifted_tap> pulses_;
    std::vector<std::pair<std::int64_t, float>> autocorrelation_; ///< of one symbol, by lag
    std::vector<sample> taps_; ///< from a symbol before the SFD on
};

} // namespace gr::uwbphy::sync
