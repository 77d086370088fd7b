#pragma once

#include "jobs/receiver_pass.h"

#include <limits>

namespace gr::uwbphy {

inline constexpr std::int64_t endless = std::numeric_limits<std::int64_t>::max();

/// The part of a source whose frames are wanted: those with their RMARKER in it. A pass starts
/// before it and goes on after it, and this picks from what the pass gives.
class sample_range
{
public:
    /// From the source's position to `end_position`. It rewinds the source to where the pass must
    /// start. `receiver` is a fresh one with these options. Throws input_error.
    sample_range(sample_source& source, const settings& options, const frame_receiver& receiver,
                 std::optional<std::int64_t> end_position);

    [[nodiscard]] std::int64_t first() const { return first_; }
    [[nodiscard]] std::int64_t end() const { return end_; }

    /// The range's frames, of the pass's next checkpoint. Its pieces must not straddle an edge.
    [[nodiscard]] std::vector<frame_report> pick(checkpoint reached);
    /// Whether all of its frames have come.
    [[nodiscard]] bool is_complete() const { return is_complete_; }
    /// How far the pass has got in it.
    [[nodiscard]] std::int64_t position() const { return first_ + tally_.samples; }
    /// Those of ranges that follow each other add up to a single pass's.
    [[nodiscard]] const stream_tally& tally() const { return tally_; }

private:
    std::int64_t first_;
    std::int64_t end_;
    std::int64_t first_index_ = -endless;
    std::int64_t end_index_ = endless;
    std::int64_t delay_samples_;
    stream_tally tally_;
    bool is_complete_ = false;
};

} // namespace gr::uwbphy
