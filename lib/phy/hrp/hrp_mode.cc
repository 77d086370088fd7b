#include "phy/hrp/hrp_mode.h"

#include <fmt/core.h>

namespace gr::uwbphy::phy::hrp {
namespace {

spread_code code_in_use(const settings& options)
{
    if (options.has("preamble-id"))
        return pac_preamble(static_cast<int>(options.integer("preamble-id")));
    const auto code = static_cast<int>(options.integer("code"));
    const int short_code_spread =
        options.text("phy") == "bpm" && options.text("prf") == "4" ? 64 : 16;
    return {preamble_code(code), code <= last_short_code ? short_code_spread : 4};
}

} // namespace

hrp_mode::hrp_mode(const settings& options, double sample_rate_hz)
    : is_hprf(options.text("phy") == "hprf"),
      place(options, warnings),
      preamble_id(options.has("preamble-id") ? std::optional<int>{options.integer("preamble-id")}
                                             : std::nullopt),
      code(static_cast<int>(options.integer("code"))),
      ranging(options.flag("ranging")),
      fcs(coding::fcs_from_name(options.text("fcs"))),
      sync_symbols(static_cast<int>(options.integer("psr"))),
      preamble(describe_preamble(code_in_use(options), place, options, sample_rate_hz)),
      scrambler(scrambler_for(code_in_use(options).code)),
      sts(options, place, warnings)
{
    if (!is_standard_sync_length(sync_symbols))
        warnings.push_back(
            fmt::format("no standard lists a SYNC field of {} symbols", sync_symbols));
    if (is_hprf != (!preamble_id && code > last_bpm_code))
        warnings.emplace_back(
            "the standard does not list this: codes 25 to 32, and only those, go with --phy hprf");
    else if (!preamble_id && place.channel && !code_belongs_on(code, *place.channel))
        warnings.push_back(
            fmt::format("the standard does not list code {} on channel {}", code, *place.channel));
}

std::vector<report_entry> hrp_mode::describe(std::int64_t counted_symbols) const
{
    std::vector<report_entry> entries = place.describe();
    entries.insert(entries.begin(), {"phy", std::string{is_hprf ? "hprf" : "bpm"}});
    entries.push_back({"code", preamble_id ? report_value{} : report_value{std::int64_t{code}}});
    if (preamble_id)
        entries.push_back({"preamble_id", std::int64_t{*preamble_id}});
    entries.push_back({"psr", nominal_sync_length(counted_symbols)});
    entries.push_back({"sfd", preamble.sfd.name});
    return entries;
}

} // namespace gr::uwbphy::phy::hrp
