#include "phy/hrp/hprf_mode.h"

#include "core/text.h"
#include <gnuradio/uwbphy/core/error.h>

#include <fmt/core.h>

#include <bit>
#include <cmath>

namespace gr::uwbphy::phy::hrp {
namespace {

hprf_rate hprf_rate_of(const settings& options)
{
    const bool is_dynamic = options.text("phr") == "dynamic";
    const bool is_ldpc = options.text("fec") == "ldpc";
    if (options.has("fec") && !is_ldpc && options.text("fec") != "k7")
        throw input_error("--phy hprf has no --fec " + options.text("fec") + "; use k7 or ldpc");
    if (options.text("phr") == "extended")
        throw input_error("--phr extended belongs to --phy bpm; use standard or dynamic");
    if (is_ldpc && !is_dynamic)
        throw input_error("--fec ldpc needs the dynamic header; add --phr dynamic");
    const double mbps = is_dynamic && !options.has("rate") ? 7.8 : options.number("rate");
    for (const hprf_rate& rate : hprf_rates())
        if (rate.mbps == mbps && is_ldpc == (rate.code == hprf_code::ldpc) &&
            !(is_dynamic && rate.code == hprf_code::rs_k3))
            return rate;
    throw input_error(fmt::format(
        "--rate {} does not exist with {}; use 1.95, 7.8, 31.2, 62.4 or 124.8{}", mbps,
        is_dynamic ? "--phr dynamic" : "--phy hprf", is_dynamic ? "" : ", or 6.81 or 27.24"));
}

} // namespace

std::vector<hprf_mode::sync_request> hprf_mode::sync_requests_in(const std::string& list)
{
    constexpr double longest = 256;
    constexpr unsigned shortest = 32;
    std::vector<sync_request> requests;
    for (const std::string_view item : split(list, ",;")) {
        const std::vector<std::string_view> parts = split(item, "/=: ");
        const bool is_whole = parts.size() == 2 || parts.size() == 3;
        const double mbps = is_whole ? parse_number(parts.front()).value_or(0) : 0;
        const double symbols = is_whole ? parse_number(parts.back()).value_or(0) : 0;
        const std::string code = parts.size() == 3 ? lower_case(parts[1]) : "";
        const bool is_rate = std::any_of(hprf_rates().begin(), hprf_rates().end(),
                                         [&](const hprf_rate& row) { return row.mbps == mbps; });
        if (!is_rate || symbols < 1 || symbols > longest ||
            !(code.empty() || code == "k7" || code == "ldpc"))
            throw input_error(
                fmt::format("--psr-by-rate cannot have {}; give a rate, maybe /k7 or /ldpc, and up "
                            "to 256 symbols, as in 1.95/ldpc=200,7.8=64",
                            quote(item)));
        // The mandatory lengths are the powers of two.
        requests.push_back(
            {mbps,
             code.empty() ? std::nullopt
                          : std::optional{code == "k7" ? hprf_code::k7 : hprf_code::ldpc},
             static_cast<int>(
                 std::max(std::bit_ceil(static_cast<unsigned>(std::ceil(symbols))), shortest))});
    }
    return requests;
}

hprf_mode::hprf_mode(const settings& options, const hrp_mode& shared)
    : common(shared),
      is_dynamic(options.text("phr") == "dynamic"),
      rate(hprf_rate_of(options)),
      usual_sync_symbols_(static_cast<int>(options.integer("psr"))),
      sync_requests_(sync_requests_in(options.text("psr-by-rate")))
{
}

int hprf_mode::sync_symbols_for(const hprf_rate& wanted) const
{
    int symbols = usual_sync_symbols_;
    for (const sync_request& request : sync_requests_) {
        if (request.mbps == wanted.mbps && request.code == wanted.code)
            return request.symbols;
        if (request.mbps == wanted.mbps && !request.code)
            symbols = request.symbols;
    }
    return symbols;
}

std::vector<report_entry> hprf_mode::describe(const hprf_rate& found,
                                              const hprf_header& header) const
{
    report_value fec;
    if (found.code != hprf_code::rs_k3)
        fec = std::string{found.code == hprf_code::k7 ? "k7" : "ldpc"};
    return {{"rate", found.mbps},
            {"fec", fec},
            {"phr", std::string{is_dynamic ? "dynamic" : "standard"}},
            {"ranging", header.ranging}};
}

} // namespace gr::uwbphy::phy::hrp
