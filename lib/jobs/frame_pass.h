#pragma once

#include "jobs/channel_reader.h"
#include <gnuradio/uwbphy/engine/recording_decoder.h>

namespace gr::uwbphy {

/// A stretch of a recording, by the indices of its samples.
struct sample_span {
    std::int64_t first = 0;
    std::int64_t end = 0;

    [[nodiscard]] std::int64_t size() const { return end - first; }
    /// Whether they overlap, or are less than `margin` apart.
    [[nodiscard]] bool meets(const sample_span& other, std::int64_t margin = 0) const
    {
        return first < other.end + margin && other.first < end + margin;
    }
};

/// One frame on the air, as a receiver reported it.
struct heard_frame {
    std::vector<frame_report> inner_frames; ///< several for a burst of DS-UWB
    /// The receiver's index jumps at a gap, and the recording's does not.
    std::int64_t lost_samples = 0;

    [[nodiscard]] const frame_report& report() const { return inner_frames.front(); }
    [[nodiscard]] bool has_bad_fcs() const;
    [[nodiscard]] sample_span span() const;
    /// The runs of its fields, without the silences of `least_silence` or more between them.
    [[nodiscard]] std::vector<sample_span> stretches(std::int64_t least_silence) const;
};

/// One run of a receiver over a channel of a recording, which notes the recording's gaps.
class frame_pass
{
public:
    frame_pass(const channel_reader& channel, const settings& options)
        : source_(channel.open(0)), decoder_(source_, options)
    {
    }

    [[nodiscard]] bool done() const { return decoder_.done(); }
    [[nodiscard]] std::vector<heard_frame> step();

    [[nodiscard]] const recording_decoder& decoder() const { return decoder_; }
    [[nodiscard]] std::int64_t position() const { return source_->position(); }
    /// The index of the first sample after each gap so far.
    [[nodiscard]] const std::vector<std::int64_t>& gaps() const { return gaps_; }

private:
    std::shared_ptr<sample_source> source_;
    recording_decoder decoder_;
    std::int64_t lost_samples_ = 0;
    std::vector<std::int64_t> gaps_;
};

} // namespace gr::uwbphy
