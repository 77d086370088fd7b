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

} // namespace gr::uwbphy::phy
