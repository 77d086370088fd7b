#pragma once

#include "jobs/worker_pool.h"

#include <deque>

namespace gr::uwbphy {

/// Gives the checkpoints of a single pass, from many passes that run side by side.
///
/// The first pass leads, and is right. Another starts cold at each cut, and may at first be wrong:
/// it has missed the start of a frame, or does not know an STS counter. So the leader runs on past
/// the cut until both stand at the same place in their searches, and all that they have heard
/// differently lies too far back to matter. Then the other takes the lead. A leader that reaches
/// the next cut first tries the next pass instead; a hard stream costs time, and never a frame.
class slice_relay
{
public:
    /// Passes start before the position `end`. A moving STS counts from the grid's origin.
    slice_relay(std::unique_ptr<worker_pool> pool, const slice_grid& grid, std::int64_t end,
                bool sts_moves);

    /// Nothing if none comes soon. Not to be called after the last.
    [[nodiscard]] std::optional<checkpoint> next();
    /// As worker_pool's.
    bool close_stream() { return pool_->close_stream(); }
    /// How many passes have taken the lead from another.
    [[nodiscard]] std::int64_t handovers() const { return handovers_; }

private:
    /// The leader beside the pass that is to follow it.
    struct seam {
        std::optional<checkpoint> follower;
        std::vector<frame_report> leaders_frames; ///< since they were last compared
        std::vector<frame_report> followers_frames;
        std::int64_t differs_until_index = -endless;

        [[nodiscard]] bool agrees(const checkpoint& leader);
    };

    void assign_more();
    void drop_pass(std::size_t rank);
    /// False while the follower has not got as far as the leader.
    [[nodiscard]] bool compare(const checkpoint& leader);

    std::unique_ptr<worker_pool> pool_;
    slice_grid grid_;
    std::int64_t end_;
    std::int64_t next_cut_;
    bool sts_moves_;
    sts_guess sts_; ///< the leader's latest
    std::deque<std::int64_t> passes_;
    std::optional<checkpoint> pending_; ///< the leader's
    seam seam_;
    std::int64_t handovers_ = 0;
};

} // namespace gr::uwbphy
