#include "jobs/frame_rebuild.h"

#include "phy/air_format.h"
#include "phy/frame_options.h"
#include <gnuradio/uwbphy/core/error.h>
#include <gnuradio/uwbphy/core/options.h>

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace gr::uwbphy {
namespace {

/// Those of a report's settings that can differ between the frames of one stream.
option_values own_options_of(const frame_report& frame)
{
    option_values own = phy::options_of(frame);
    std::erase_if(own, [](const auto& entry) {
        return !find_option(entry.first).per_frame && entry.first != "seed-id";
    });
    return own;
}

} // namespace

std::string contradicted_option(const settings& options, const frame_report& frame)
{
    // One sender varies these, or they are only a bound for the search.
    constexpr std::array<std::string_view, 6> free_options{"psr", "ranging",  "seed-id",
                                                           "fcs", "fast-phr", "sts-gap-index"};
    for (const auto& [name, value] : own_options_of(frame))
        if (options.has(name) && options.text(name) != value && options.text(name) != "auto" &&
            std::count(free_options.begin(), free_options.end(), name) == 0)
            return fmt::format("--{} {}", name, value);
    return {};
}

frame_plan rebuilt_plan(const settings& options, std::span<const frame_report> inner_frames)
{
    const frame_report& frame = inner_frames.front();
    option_values own = own_options_of(frame);
    own.erase("phy");
    settings sent = options.with("power-step", "0");
    if (const auto seed = own.extract("seed-id"))
        sent = sent.with(seed.key(), seed.mapped());
    const auto format = phy::make_air_format(sent.for_frame(own), frame.sample_rate_hz);

    std::int64_t frame_number = 0;
    for (const report_entry& entry : frame.sts)
        if (entry.key == "sts_frame" || entry.key == "slot")
            frame_number = std::get<std::int64_t>(entry.value);
    std::vector<octets> payloads;
    for (const frame_report& inner : inner_frames) {
        const std::size_t fcs_octets =
            inner.fcs_ok ? std::min(format->fcs_octets(), inner.psdu.size()) : 0;
        payloads.push_back(inner.psdu);
        payloads.back().resize(inner.psdu.size() - fcs_octets);
    }
    return frame.burst_index ? format->plan_burst(payloads, frame_number)
                             : format->plan(payloads.front(), frame_number);
}

} // namespace gr::uwbphy
