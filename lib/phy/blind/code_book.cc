#include "phy/blind/code_book.h"

#include "phy/hrp/hrp_mode.h"
#include "phy/mms/mms_mode.h"
#include <gnuradio/uwbphy/core/options.h>

#include <algorithm>

namespace gr::uwbphy::phy::blind {
namespace {

using book = std::map<std::int64_t, std::vector<known_symbol>>;

option_values joined(option_values first, const option_values& second)
{
    first.insert(second.begin(), second.end());
    return first;
}

option_values bpm_use(const option_values& name, const char* prf)
{
    return joined(name, {{"phy", "bpm"}, {"prf", prf}});
}

/// Two preambles of 802.15.8 are HRP codes too.
known_symbol& entry_for(book& symbols, const option_values& use)
{
    std::vector<std::int8_t> chips = hrp::code_in_use(settings{use}).symbol();
    std::vector<known_symbol>& alike = symbols[std::ssize(chips)];
    const auto known = std::find_if(alike.begin(), alike.end(),
                                    [&](const known_symbol& each) { return each.chips == chips; });
    return known != alike.end() ? *known : alike.emplace_back(known_symbol{std::move(chips)});
}

void add_hrp_code(book& symbols, int code)
{
    const option_values name{{"code", std::to_string(code)}};
    std::vector uses{bpm_use(name, "16"), bpm_use(name, "64"), joined(name, {{"phy", "hprf"}})};
    const int listed = (code > hrp::last_short_code ? 1 : 0) + (code > hrp::last_bpm_code ? 1 : 0);
    known_symbol& entry = entry_for(symbols, uses[listed]);
    entry.uses.push_back(uses[listed]);
    uses.erase(uses.begin() + listed);
    entry.unlisted_uses = uses;
    if (code > hrp::last_short_code)
        entry.in_fragments = name;
    else
        entry_for(symbols, bpm_use(name, "4")).uses.push_back(bpm_use(name, "4"));
}

void add_pac_preamble(book& symbols, int id)
{
    const option_values name{{"preamble-id", std::to_string(id)}};
    known_symbol& entry = entry_for(symbols, name);
    const std::string taken = entry.uses.empty() ? "" : entry.uses.front().at("prf");
    for (const char* prf : {"16", "64"})
        if (prf != taken)
            entry.uses.push_back(bpm_use(name, prf));
    entry.pac_uses = {bpm_use(name, "16"), bpm_use(name, "64")};
    if (taken.empty())
        entry.unlisted_uses = {bpm_use(name, "4")};
}

book build_book()
{
    book symbols;
    for (int code = 1; code <= static_cast<int>(find_option("code").maximum); ++code)
        add_hrp_code(symbols, code);
    for (int id = 1; id <= static_cast<int>(find_option("preamble-id").maximum); ++id)
        add_pac_preamble(symbols, id);
    for (int gap = 0; gap <= static_cast<int>(find_option("gap").maximum); ++gap) {
        known_symbol symbol = mms_symbol("stand-in", gap);
        symbols[std::ssize(symbol.chips)].push_back(std::move(symbol));
    }
    return symbols;
}

} // namespace

const book& code_book()
{
    static const book symbols = build_book();
    return symbols;
}

known_symbol mms_symbol(const std::string& signs, std::int64_t gap)
{
    const option_values name{{"mmrs", signs}, {"gap", std::to_string(gap)}};
    return {.chips = mms::symbol_code_of(settings{name}).symbol(), .in_fragments = name};
}

std::vector<option_values> headers_of(const option_values& use)
{
    // A BPM header names its rate, and with `fast-phr` its reader tries each faster form too. But a
    // FiRa key depends on the rate that the options have.
    if (use.at("phy") == "bpm")
        return {joined(use, {{"rate", "6.81"}}),
                joined(use, {{"phr", "extended"}, {"rate", "0.85"}, {"fast-phr", "true"}}),
                joined(use, {{"rate", "6.81"}, {"fast-phr", "true"}})};
    std::vector<option_values> headers;
    for (const char* rate : {"6.81", "27.24", "7.8", "31.2", "1.95", "62.4", "124.8"})
        headers.push_back(joined(use, {{"rate", rate}}));
    headers.insert(headers.begin() + 2, joined(use, {{"phr", "dynamic"}}));
    return headers;
}

std::vector<option_values> slow_headers_of(const option_values& use)
{
    if (use.at("phy") != "bpm")
        return {};
    return {joined(use, {{"rate", slowest_rate}}),
            joined(use, {{"rate", slowest_rate}, {"phr", "extended"}})};
}

} // namespace gr::uwbphy::phy::blind
