#include "phy/air_format.h"

#include <gnuradio/uwbphy/core/error.h>

#include <fmt/core.h>

namespace gr::uwbphy::phy {

frame_plan air_format::plan_burst(std::span<const octets> /*payloads*/,
                                  std::int64_t /*frame_number*/) const
{
    throw input_error("several payloads in one frame need --phy dsuwb and --burst");
}

std::unique_ptr<stream_monitor>
air_format::make_monitor(stream_monitor::kind /*wanted*/, const reception& /*given*/,
                         const tracker_maker& /*make_tracker*/) const
{
    throw input_error(
        "only dsuwb and mbok have a channel assessment and piconets; give one as --phy");
}

void check_psdu_fits(std::size_t payload_octets, std::size_t fcs_octets, std::size_t longest_octets,
                     std::string_view other_way)
{
    if (payload_octets > longest_octets - fcs_octets)
        throw input_error(fmt::format("a payload of {} octets and its FCS are too long for a PSDU "
                                      "of at most {}; shorten it{}",
                                      payload_octets, longest_octets, other_way));
}

} // namespace gr::uwbphy::phy
