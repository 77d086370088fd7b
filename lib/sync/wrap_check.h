#pragma once

#include "sync/acquisition.h"

namespace gr::uwbphy::sync {

/// SYNC repeats, so its response cannot tell a delay from one that is a symbol longer. The SFD can:
/// over a path that was put in the wrong symbol, its signs come a symbol early or late.
class wrap_check
{
public:
    /// `sampler` must outlive it.
    wrap_check(frame_sampler& sampler, const preamble& wanted);

    /// Whether the first path is really a very late echo, or a later one really came before it.
    /// `used` is the clock that the response was read with.
    [[nodiscard]] bool doubts(const acquisition& acquired, const sender_clock& used);

private:
    struct chip_weight {
        std::int64_t tap;
        float weight;
    };

    /// The log-likelihood that the path at this tap of the response comes so many symbols later.
    [[nodiscard]] double nats_for(const channel_estimate& channel, std::int64_t peak,
                                  int later_symbols, double variance) const;
    [[nodiscard]] float factor_of(std::int64_t symbol) const;

    frame_sampler& sampler_;
    std::span<const std::int8_t> sfd_;
    std::int64_t period_taps_;
    std::vector<chip_weight> pulses_;
    std::vector<chip_weight> autocorrelation_; ///< of one symbol alone
    std::vector<sample> taps_;                 ///< from a symbol before the SFD on
};

} // namespace gr::uwbphy::sync
