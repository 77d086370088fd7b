#include "phy/hrp/bpm_mode.h"

#include <gnuradio/uwbphy/core/error.h>

#include <fmt/core.h>

namespace gr::uwbphy::phy::hrp {
namespace {

constexpr int last_short_code = 8;
constexpr int last_bpm_code = 24;

int prf_mhz_of(const settings& options)
{
    if (options.has("prf"))
        return static_cast<int>(options.integer("prf"));
    return options.integer("code") <= last_short_code ? 16 : 64;
}

std::array<bpm_rate, 4> rates_at(int prf_mhz)
{
    if (prf_mhz == 4)
        return {{{0.11, 32}, {0.85, 4}, {1.7, 2}, {6.81, 1}}};
    if (prf_mhz == 16)
        return {{{0.11, 128}, {0.85, 16}, {6.81, 2}, {27.24, 1}}};
    return {{{0.11, 512}, {0.85, 64}, {6.81, 8}, {27.24, 2}}};
}

unsigned row_of_rate(const std::array<bpm_rate, 4>& rates, double mbps, int prf_mhz)
{
    for (unsigned row = 0; row < rates.size(); ++row)
        if (rates[row].mbps == mbps)
            return row;
    throw input_error(fmt::format("--rate {} does not exist at --prf {}; use {}, {}, {} or {}",
                                  mbps, prf_mhz, rates[0].mbps, rates[1].mbps, rates[2].mbps,
                                  rates[3].mbps));
}

} // namespace

bpm_mode::bpm_mode(const settings& options, double sample_rate_hz)
    : place(options, warnings),
      preamble_id(options.has("preamble-id") ? std::optional<int>{options.integer("preamble-id")}
                                             : std::nullopt),
      code(static_cast<int>(options.integer("code"))),
      prf_mhz(prf_mhz_of(options)),
      bursts_per_symbol(512 / prf_mhz),
      rates(rates_at(prf_mhz)),
      rate_row(row_of_rate(rates, options.number("rate"), prf_mhz)),
      header_kind(options.text("phr") == "extended" ? phr_kind::extended : phr_kind::standard),
      fast_phr(options.flag("fast-phr")),
      ranging(options.flag("ranging")),
      fcs(coding::fcs_from_name(options.text("fcs"))),
      preamble(describe_preamble(preamble_code_in_use(), place, options, sample_rate_hz)),
      scrambler(scrambler_for(preamble_code_in_use().code))
{
    constexpr double weakest_burst_snr = 1.5;
    preamble.weakest_ep_n0 = weakest_burst_snr / rates[expected_row()].burst_chips;
    warn_of_unlisted_settings();
}

spread_code bpm_mode::preamble_code_in_use() const
{
    if (preamble_id)
        return pac_preamble(*preamble_id);
    const int short_code_spread = prf_mhz == 4 ? 64 : 16;
    return {preamble_code(code), code <= last_short_code ? short_code_spread : 4};
}

void bpm_mode::warn_of_unlisted_settings()
{
    if (!is_standard_sync_length(preamble.fewest_symbols))
        warnings.push_back(
            fmt::format("no standard lists a SYNC field of {} symbols", preamble.fewest_symbols));
    if (preamble_id) {
        if (prf_mhz == 4)
            warnings.emplace_back("802.15.8 does not list the 4 MHz PRF");
        return;
    }
    if (code > last_bpm_code)
        warnings.push_back(fmt::format("the standard lists code {} for HPRF, not for BPM", code));
    else if ((code <= last_short_code) == (prf_mhz == 64))
        warnings.push_back(
            fmt::format("the standard does not list code {} at the {} MHz PRF", code, prf_mhz));
    if (place.channel && !code_belongs_on(code, *place.channel))
        warnings.push_back(
            fmt::format("the standard does not list code {} on channel {}", code, *place.channel));
}

unsigned bpm_mode::expected_row() const
{
    constexpr std::size_t slowest_rate_sfd_symbols = 64;
    return preamble.sfd.factors.size() == slowest_rate_sfd_symbols ? slowest_row : rate_row;
}

unsigned bpm_mode::phr_row_for(unsigned data_row) const
{
    return fast_phr || data_row == slowest_row ? data_row : usual_phr_row;
}

std::vector<report_entry> bpm_mode::describe(const phr& header, unsigned phr_row,
                                             std::int64_t sync_symbols) const
{
    std::vector<report_entry> entries = place.describe();
    entries.insert(entries.begin(), {"phy", std::string{"bpm"}});
    entries.push_back({"code", preamble_id ? report_value{} : report_value{std::int64_t{code}}});
    if (preamble_id)
        entries.push_back({"preamble_id", std::int64_t{*preamble_id}});
    entries.insert(
        entries.end(),
        {{"psr", nominal_sync_length(sync_symbols)},
         {"sfd", preamble.sfd.name},
         {"prf", std::int64_t{prf_mhz}},
         {"rate", rates[header.rate_row].mbps},
         {"phr", std::string{header_kind == phr_kind::extended ? "extended" : "standard"}},
         {"fast_phr", phr_row > usual_phr_row},
         {"ranging", header.ranging},
         {"fcs", std::string{coding::fcs_name(fcs)}},
         {"sp", std::int64_t{0}}});
    return entries;
}

} // namespace gr::uwbphy::phy::hrp
