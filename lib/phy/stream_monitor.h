#pragma once

#include <gnuradio/uwbphy/core/report.h>

namespace gr::uwbphy::phy {

/// Tells what is on the air without decoding it. As in a stream_receiver, the cuts of the stream
/// cannot matter.
class stream_monitor
{
public:
    enum class kind { clear_channel, piconets };

    virtual ~stream_monitor() = default;

    /// The next event, with `time_s` from the first sample; nothing while it needs more samples.
    [[nodiscard]] virtual std::optional<std::vector<report_entry>> next() = 0;
    /// It will read nothing before this sample.
    [[nodiscard]] virtual std::int64_t first_needed_sample() const = 0;
};

/// Tells how long frames are on the air. It is the receiver without its decoder: it reads each
/// header, and follows the body's signal to its end, or until that signal is lost.
class frame_tracker
{
public:
    /// A frame with a valid header. All three are sample indices.
    struct airtime {
        std::int64_t first;
        std::int64_t detected; ///< where the dwell that found its preamble began
        std::int64_t end;      ///< as far as the frame has been followed
    };

    virtual ~frame_tracker() = default;

    /// Goes as far as the stream allows, and gives the frames that ended meanwhile.
    [[nodiscard]] virtual std::vector<airtime> advance() = 0;
    [[nodiscard]] virtual std::optional<airtime> under_way() const = 0;
    /// No frame that has yet to end has an earlier `first` or `detected` than these.
    [[nodiscard]] virtual airtime earliest_to_come() const = 0;
    [[nodiscard]] virtual std::int64_t first_needed_sample() const = 0;
};

} // namespace gr::uwbphy::phy
