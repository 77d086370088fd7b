#pragma once

#include <gnuradio/uwbphy/ranging/message.h>
#include <gnuradio/uwbphy/ranging/two_way.h>

#include <map>

namespace gr::uwbphy {

/// Ranges from the exchanges that a third party hears.
///
/// Our own double-sided and MMS exchanges put all their times on the air. In the others, the
/// listener's arrival times stand in for those that are missing, so it must be beside the device
/// that has them: the initiator of a single-sided exchange, or a DW1000 kit's responder. Their
/// method ends in `-overheard`.
class exchange_listener
{
public:
    /// Frames come in order of time. Without `has_time`, only the PSDU counts.
    [[nodiscard]] std::optional<range_report> hear(const frame_report& frame, bool has_time = true);

private:
    struct heard {
        ranging_message message;
        std::optional<radio_time> time;
        double clock_ppm;
        double deviation_s;
        std::optional<bool> sts_ok;
        std::int64_t counts_per_s;
    };
    /// By their kinds.
    using exchange = std::map<ranging_message::kinds, heard>;

    [[nodiscard]] static bool conclude(const exchange& messages, const heard& last,
                                       range_report& result);
    [[nodiscard]] static std::optional<bool> is_trusted(const exchange& messages);

    std::map<std::pair<std::string, std::string>, exchange> open_; ///< by the two addresses, sorted
    std::int64_t kit_rounds_ = 0;
};

} // namespace gr::uwbphy
