#include <gnuradio/uwbphy/core/interference_summary.h>

#include "core/wifi_channels.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace gr::uwbphy {
namespace {

constexpr std::size_t most_named_sources = 3;
constexpr int wifi_grid_mhz = 5;

std::int64_t nearest_multiple(double value, int step) { return step * std::llround(value / step); }

std::string source_name(const interference_source& source, stream_centre centre)
{
    const double middle_hz =
        source.carrier_hz + source.offset_hz - (centre.is_known ? 0 : centre.hz);
    const auto megahertz = [&](double hz, int step_mhz) {
        const std::int64_t mhz = nearest_multiple(hz / 1e6, step_mhz);
        return fmt::format("{}{}", !centre.is_known && mhz > 0 ? "+" : "", mhz);
    };
    const char* unit = centre.is_known ? "MHz" : "MHz from the centre";
    if (source.swept_hz > 0)
        return fmt::format("{} between {} and {} {}",
                           source.width_hz > 0 ? "a chirp sweeping" : "a narrow signal hopping",
                           megahertz(middle_hz - source.swept_hz / 2, wifi_grid_mhz),
                           megahertz(middle_hz + source.swept_hz / 2, wifi_grid_mhz), unit);
    if (source.width_hz == 0)
        return fmt::format("a tone at {} {}", megahertz(middle_hz, 1), unit);
    const double width_hz = wifi_channel_hz(source.width_hz).value_or(source.width_hz);
    return fmt::format("{} MHz wide at {} {}", nearest_multiple(width_hz / 1e6, wifi_grid_mhz),
                       megahertz(middle_hz, wifi_grid_mhz), unit);
}

std::string level_in_words(double level_db)
{
    const std::int64_t whole_db = std::llround(level_db);
    if (whole_db == 0)
        return "as strong as the noise";
    return fmt::format("{} dB {} the noise", std::abs(whole_db), whole_db > 0 ? "over" : "under");
}

std::string share_in_words(double time_share)
{
    const std::int64_t percent = nearest_multiple(100 * time_share, time_share < 0.1 ? 1 : 5);
    return percent == 100 ? "all the time" : fmt::format("{} % of the time", percent);
}

} // namespace

std::string name_interference(std::span<const interference_source> sources, stream_centre centre)
{
    const std::size_t count = std::min(sources.size(), most_named_sources);
    std::string names;
    for (std::size_t index = 0; index < count; ++index) {
        if (index > 0)
            names += index + 1 < count ? ", " : " and ";
        names += source_name(sources[index], centre);
    }
    return names;
}

std::string describe_interference(const receiver_counts& counts, stream_centre centre)
{
    const std::vector<interference_source> sources = counts.interference.sources();
    std::vector<std::string> parts;
    for (const interference_source& source :
         std::span{sources}.first(std::min(sources.size(), most_named_sources)))
        parts.push_back(fmt::format("{}, {}, {}", source_name(source, centre),
                                    level_in_words(source.level_db),
                                    share_in_words(source.time_share)));
    if (sources.size() > parts.size())
        parts.push_back(fmt::format("and {} more", sources.size() - parts.size()));
    return parts.empty() ? "" : fmt::format("Interference: {}.", fmt::join(parts, "; "));
}

} // namespace gr::uwbphy
