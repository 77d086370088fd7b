#include "io/stated_values.h"

#include "core/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::uwbphy {
namespace {

constexpr std::string_view name_separators = " _-()[]:=#\"";

std::optional<double> scale_of_unit(std::string_view word)
{
    constexpr std::array<std::pair<std::string_view, double>, 8> units{
        {{"s sec second seconds hz s/s sa/s sps", 1},
         {"ms milliseconds", 1e-3},
         {"us µs μs \xb5s microseconds", 1e-6},
         {"ns nanoseconds", 1e-9},
         {"ps picoseconds", 1e-12},
         {"khz ks/s ksa/s ksps", 1e3},
         {"mhz ms/s msa/s msps", 1e6},
         {"ghz gs/s gsa/s gsps", 1e9}}};
    const std::string wanted = lower_case(word);
    for (const auto& [names, scale] : units)
        for (const std::string_view name : split(names, " "))
            if (name == wanted)
                return scale;
    return std::nullopt;
}

} // namespace

std::optional<double> unit_scale_in(std::string_view name)
{
    const std::vector<std::string_view> words = split(name, name_separators);
    return words.empty() ? std::nullopt : scale_of_unit(words.back());
}

name_meaning meaning_of(std::string_view name)
{
    using enum name_meaning;
    constexpr std::array<std::pair<std::string_view, name_meaning>, 6> meanings{
        {{"fs samplerate samplingrate samprate samplingfrequency srate", sample_rate},
         {"dt deltat sampleinterval samplinginterval sampleperiod tinterval tinc xinc xincrement "
          "xdelta increment resolution signalresolution",
          sample_interval},
         {"fc centerfrequency centrefrequency centerfreq centrefreq inputcenter", centre},
         {"t time times timein timetags timestamp xaxis in s second seconds", time},
         {"i re real inphase idata", in_phase},
         {"q im imag imaginary quadrature qdata", quadrature}}};
    std::vector<std::string_view> words =
        split(name.substr(0, name.find_first_of("([")), name_separators);
    if (words.size() > 1 && scale_of_unit(words.back()))
        words.pop_back();
    std::string wanted;
    for (const std::string_view word : words)
        wanted += lower_case(word);
    for (const auto& [names, meaning] : meanings)
        for (const std::string_view known : split(names, " "))
            if (known == wanted)
                return meaning;
    return none;
}

double round_rate_hz(double interval_s, double tolerance)
{
    constexpr int most_decimals = 12;
    const double rate_hz = 1 / interval_s;
    for (int decimals = 0; decimals < most_decimals; ++decimals)
        if (const auto rounded = parse_number(fmt::format("{:.{}e}", rate_hz, decimals));
            rounded && std::abs(*rounded - rate_hz) <= tolerance * rate_hz)
            return *rounded;
    return rate_hz;
}

void stated_values::offer(std::string_view name, double value)
{
    const name_meaning meaning = meaning_of(name);
    value *= unit_scale_in(name).value_or(1);
    if (!std::isnormal(value) || value < 0)
        return;
    if (meaning == name_meaning::centre && !frequency_hz)
        frequency_hz = value;
    // A converter's resolution is in bits, and no interval.
    const bool is_interval = meaning == name_meaning::sample_interval && value < 1;
    if (!sample_rate_hz && (is_interval || meaning == name_meaning::sample_rate)) {
        sample_rate_hz = is_interval ? round_rate_hz(value) : value;
        rate_name = trim(name);
    }
}

} // namespace gr::uwbphy
