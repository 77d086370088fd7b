#include "phy/hrp/sts_mode.h"

#include "core/text.h"
#include <gnuradio/uwbphy/core/error.h>

#include <fmt/core.h>

#include <bit>
#include <cmath>

namespace gr::uwbphy::phy::hrp {
namespace {

std::vector<std::int64_t> gaps_chips_of(const std::string& list)
{
    const std::vector<std::string_view> cells = split(list, ", ");
    std::vector<std::int64_t> gaps;
    for (const std::string_view cell : cells)
        if (const auto gap = parse_number(cell);
            gap && *gap >= 0 && *gap <= sts_mode::longest_gap && *gap == std::floor(*gap))
            gaps.push_back(sts_mode::gap_unit_chips * std::llround(*gap));
    if (gaps.size() != cells.size() || (gaps.size() != 1 && gaps.size() != 4))
        throw input_error(fmt::format(
            "--sts-gap cannot be {}; it takes one or four values from 0 to 127", quote(list)));
    return gaps;
}

} // namespace

sts_mode::sts_mode(const settings& options, const band& channel, std::vector<std::string>& warnings)
    : place(options.text("sp") == "auto"
                ? std::nullopt
                : std::optional{static_cast<sts_place>(options.integer("sp"))}),
      spacing_chips(options.text("phy") == "hprf" ? 4 : 8),
      segments(static_cast<int>(options.integer("sts-segments"))),
      segment_chips(options.integer("sts-length") * unit_chips),
      gaps_chips(gaps_chips_of(options.text("sts-gap"))),
      gap_index(static_cast<unsigned>(options.integer("sts-gap-index"))),
      schedule(options, channel.channel, pulses())
{
    const std::int64_t units = options.integer("sts-length");
    if (place == sts_place::none)
        return;
    if (segments * units > most_units)
        throw input_error(
            fmt::format("an STS can be {} units long in all; lower --sts-length or --sts-segments",
                        most_units));
    if (units < 16 || units > 256 || !std::has_single_bit(static_cast<std::uint64_t>(units)))
        warnings.push_back(fmt::format("the standard does not list an STS length of {}", units));
}

void sts_mode::append_to(frame_plan& plan, const coding::sts_seed& seed) const
{
    const std::vector<float> signs = seed.signs(pulses());
    const std::int64_t start = std::ssize(plan.chips);
    plan.chips.resize(start + field_chips());
    for (std::size_t pulse = 0; pulse < signs.size(); ++pulse) {
        const auto segment = static_cast<int>(pulse / segment_pulses());
        plan.chips[start + segment_start(segment) + pulse % segment_pulses() * spacing_chips] =
            static_cast<std::int8_t>(signs[pulse]);
    }
    plan.end_field("STS");
    plan.is_numbered = true;
}

} // namespace gr::uwbphy::phy::hrp
