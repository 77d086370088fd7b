// The one place that knows the PHY families by name.
#include "phy/air_format.h"
#include "phy/bok/bok_format.h"
#include "phy/hrp/hrp_format.h"
#include "phy/mms/mms_format.h"
#include "phy/ook/ook_format.h"
#include "phy/oqpsk/oqpsk_format.h"
#include <gnuradio/uwbphy/core/error.h>

#include <fmt/core.h>

#include <array>

namespace gr::uwbphy::phy {
namespace {

struct family {
    std::string_view name;
    std::unique_ptr<const air_format> (*make)(const settings&, double sample_rate_hz);
    bool has_energy_detector = false;
    double lowest_rate_hz = 1e8; ///< to send with
    double highest_rate_hz = 1e11;
    double (*usual_rate_hz)(const settings&) = [](const settings& /*options*/) { return 998.4e6; };
};

constexpr std::array families{
    family{"bpm", hrp::make_bpm_format, true},
    family{"ook", ook::make_format, true},
    family{"hprf", hrp::make_hprf_format},
    family{"mms", mms::make_format},
    family{"oqpsk", oqpsk::make_format, false, 2e6, 2e9,
           [](const settings& /*options*/) { return 4e6; }},
    family{"dsuwb", bok::make_format, false, 1e8, 1e11, bok::usual_rate_hz},
    family{"mbok", bok::make_format, false, 1e8, 1e11, bok::usual_rate_hz}};

const family& family_of(const settings& options)
{
    for (const family& known : families)
        if (known.name == options.text("phy"))
            return known;
    throw std::logic_error("a PHY of the option table has no family");
}

} // namespace

double usual_sample_rate_hz(const settings& options)
{
    return family_of(options).usual_rate_hz(options);
}

std::unique_ptr<const air_format> make_air_format(const settings& options, double sample_rate_hz)
{
    const family& chosen = family_of(options);
    if (!(sample_rate_hz >= chosen.lowest_rate_hz && sample_rate_hz <= chosen.highest_rate_hz))
        throw input_error(fmt::format("a sample rate of {:g} S/s cannot carry --phy {}; give one "
                                      "such as {:g}e6, and at most {:g}",
                                      sample_rate_hz, chosen.name,
                                      chosen.usual_rate_hz(options) / 1e6, chosen.highest_rate_hz));
    if (options.text("detector") == "energy" && !chosen.has_energy_detector)
        throw input_error(fmt::format("--detector energy cannot read --phy {}, whose signal lies "
                                      "in its signs; it reads bpm and ook",
                                      chosen.name));
    return chosen.make(options, sample_rate_hz);
}

} // namespace gr::uwbphy::phy
