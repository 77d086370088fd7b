#include "jobs/frame_rebuild.h"

#include "core/phy_names.h"
#include "phy/air_format.h"
#include "phy/frame_options.h"
#include <gnuradio/uwbphy/core/error.h>
#include <gnuradio/uwbphy/core/options.h>

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <numeric>

namespace gr::uwbphy {
namespace {

/// One sender varies these, or they are only a bound for the search.
constexpr std::array<std::string_view, 6> free_options{"psr", "ranging",  "seed-id",
                                                       "fcs", "fast-phr", "sts-gap-index"};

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
    for (const auto& [name, value] : own_options_of(frame))
        if (options.has(name) && options.text(name) != value && options.text(name) != "auto" &&
            std::count(free_options.begin(), free_options.end(), name) == 0)
            return fmt::format("--{} {}", name, value);
    return {};
}

bool has_preamble_of(const settings& options, const frame_report& frame)
{
    option_values own = phy::options_of(frame);
    const std::string phy = options.text("phy");
    if (is_piconet_phy(phy))
        return own["phy"] == phy &&
               (!options.has("piconet") || own["piconet"] == options.text("piconet"));
    if (phy == "oqpsk" || phy == "ook" || own["phy"] == "ook")
        return own["phy"] == phy &&
               (phy == "oqpsk" || own["preamble-id"] == options.text("preamble-id"));
    if (phy == "mms" && options.text("mmrs") != "none" && !options.flag("shr"))
        return own["phy"] == phy && own["gap"] == options.text("gap");
    const char* code = options.has("preamble-id") ? "preamble-id" : "code";
    return own[code] == options.text(code);
}

bool may_be_chance_find(const frame_report& frame)
{
    option_values own = phy::options_of(frame);
    return frame.fcs_ok != true && (frame.ep_n0_db < 0 || (own["rsf"] == "0" && own["rif"] == "1" &&
                                                           own["shr"] == "false"));
}

bool have_same_settings(const frame_report& one, const frame_report& other)
{
    const option_values others = phy::options_of(other);
    return std::ranges::all_of(phy::options_of(one), [&](const auto& entry) {
        const auto same = others.find(entry.first);
        return same == others.end() || same->second == entry.second ||
               std::ranges::count(free_options, entry.first) > 0;
    });
}

frame_plan typical_plan(const settings& options, double sample_rate_hz)
{
    constexpr std::size_t payload_octets = 20;
    const auto format = phy::make_air_format(
        options.text("sp") == "auto" ? options.with("sp", "1") : options, sample_rate_hz);
    octets payload(payload_octets);
    std::iota(payload.begin(), payload.end(), std::uint8_t{0x41});
    return format->plan(payload, 0);
}

frame_plan rebuilt_plan(const settings& options, std::span<const frame_report> inner_frames)
{
    const frame_report& frame = inner_frames.front();
    option_values own = own_options_of(frame);
    own.erase("phy");
    settings sent = options.with("power-step", "0");
    if (const auto seed = own.extract("seed-id"))
        sent = sent.with(seed.key(), seed.mapped());
    if (frame.fcs_ok == false) // the octets are rebuilt as they were decoded
        own["fcs"] = "none";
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
