#pragma once

#include "sync/channel_estimator.h"
#include "sync/sync_edge.h"

#include <deque>

namespace gr::uwbphy::sync {

/// Follows a SYNC field from a few symbols inside it to both of its ends.
///
/// It steps by groups of symbols. A group that looks like SYNC corrects the clock and joins the
/// channel estimate; any other is only noted. An end lies where the likelihood that SYNC goes on
/// has its peak, and is certain once that likelihood has fallen far.
class sync_walk
{
public:
    /// The sum of symbols that looked like SYNC, and the clock that they were read on.
    struct kept_group {
        std::int64_t first;
        std::int64_t end;
        sender_clock clock;
        std::size_t slot; ///< the estimator's
        std::span<const sample> sum;
    };

    /// The seed, symbols 0 to `seed_symbols`, is in `estimator` and its last read. That must
    /// outlive the walk.
    sync_walk(channel_estimator& estimator, const sender_clock& clock, matched_filter filter,
              std::int64_t period_chips, std::int64_t seed_symbols);

    /// Goes back to the start of SYNC, but not before the symbol `earliest`.
    void walk_back(std::int64_t earliest);
    void step_forward();
    /// Whether SYNC has ended, at least `symbols` ago.
    [[nodiscard]] bool ended(std::int64_t symbols) const;
    /// Whether the symbols outside the seed bear it out.
    [[nodiscard]] bool confirmed() const;

    [[nodiscard]] const sender_clock& clock() const { return clock_; }
    [[nodiscard]] const matched_filter& filter() const { return filter_; }
    [[nodiscard]] std::int64_t group_symbols() const { return group_symbols_; }
    [[nodiscard]] std::int64_t sync_start() const { return start_.symbol; }
    [[nodiscard]] std::int64_t sync_end() const { return end_.symbol; }
    [[nodiscard]] std::int64_t next_symbol() const;
    /// Of one symbol's complex amplitude.
    [[nodiscard]] double symbol_variance() const;
    /// The amplitudes from `symbol` to the last one seen.
    [[nodiscard]] std::vector<float> amplitudes_from(std::int64_t symbol) const;

    /// The last ones, in order of time.
    [[nodiscard]] const std::deque<kept_group>& groups() const { return groups_; }

private:
    /// Their amplitudes, until the next group. They were read on the clock `used`.
    std::span<const float> take_group(std::int64_t first, std::span<const sample> symbols,
                                      const sender_clock& used, bool in_estimate);
    std::span<const float> read_group(std::int64_t first);
    void keep(kept_group group);
    void measure_amplitudes(std::span<const sample> symbols, sample mean, sample correction);
    void renew_estimate();

    channel_estimator& estimator_;
    sender_clock clock_;
    matched_filter filter_;
    std::int64_t period_chips_;
    std::int64_t seed_symbols_;
    std::int64_t group_symbols_;
    std::int64_t estimated_symbols_;
    std::deque<float> amplitudes_;
    std::vector<float> group_amplitudes_;
    std::deque<kept_group> groups_;
    std::size_t free_slot_ = 1;
    std::int64_t first_symbol_ = 0;
    sync_edge start_;
    sync_edge end_;
};

} // namespace gr::uwbphy::sync
