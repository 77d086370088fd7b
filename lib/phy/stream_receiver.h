#pragma once

#include <gnuradio/uwbphy/core/report.h>

namespace gr::uwbphy::phy {

/// A source of frames from a stream: the frame synchroniser, or a step behind it. Each step runs
/// only when all that it reads has come, so the cuts of the stream cannot matter.
class stream_receiver
{
public:
    virtual ~stream_receiver() = default;

    /// Begins anew, after the stream has been restarted at this sample.
    virtual void restart(std::int64_t first_sample) = 0;
    /// The next frame; nothing while it needs more samples.
    [[nodiscard]] virtual std::optional<frame_report> next() = 0;

    /// It will read nothing before this sample.
    [[nodiscard]] virtual std::int64_t first_needed_sample() const = 0;
    /// No frame that is still to come begins before this sample.
    [[nodiscard]] virtual std::int64_t first_unsettled_sample() const = 0;
    /// No frame that is still to come has its RMARKER before this sample.
    [[nodiscard]] virtual std::int64_t earliest_rmarker_sample() const
    {
        return first_unsettled_sample();
    }
};

} // namespace gr::uwbphy::phy
