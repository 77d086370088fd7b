#pragma once

#include "rx/channel_plan.h"
#include <gnuradio/uwbphy/core/report.h>

#include <deque>

namespace gr::uwbphy {

/// Puts the frames of several channels in order of their RMARKERs. A frame that more than one
/// channel heard goes out once, from the channel that heard it best.
class frame_merger
{
public:
    /// `channels` must outlive it.
    explicit frame_merger(std::span<const tuned_channel> channels)
        : channels_(channels), held_(channels.size())
    {
    }

    void restart();
    /// Its times are in the stream's samples.
    void add(std::size_t channel, frame_report frame)
    {
        held_[channel].push_back(std::move(frame));
    }
    /// Appends the frames that nothing can come before, and apart from them the second hearings.
    /// `unsettled` has, for each channel, the sample before which none of its later frames begins.
    void release(std::span<const std::int64_t> unsettled, std::vector<frame_report>& frames,
                 std::vector<frame_report>& copies);

    /// The first sample of any frame that it holds, if that lies before `index`; else `index`.
    [[nodiscard]] std::int64_t first_held_sample(std::int64_t index) const;

private:
    struct hearing {
        std::size_t channel;
        frame_report frame;
    };

    [[nodiscard]] std::optional<std::size_t> earliest_channel() const;
    [[nodiscard]] std::int64_t slack_samples(const frame_report& frame) const;
    [[nodiscard]] bool is_copy_of(const hearing& heard, std::size_t channel,
                                  const frame_report& other) const;
    [[nodiscard]] bool is_copy(const hearing& heard) const;

    std::span<const tuned_channel> channels_;
    std::vector<std::deque<frame_report>> held_;
    std::deque<hearing> recent_;
};

} // namespace gr::uwbphy
