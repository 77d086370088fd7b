// The one place that knows the PHY families by name.
#include "phy/air_format.h"
#include "phy/band_plan.h"
#include "phy/bok/bok_format.h"
#include "phy/bok/phy_variant.h"
#include "phy/hrp/hrp_format.h"
#include "phy/hrp/tables.h"
#include "phy/mms/mms_format.h"
#include "phy/ook/ook_format.h"
#include "phy/oqpsk/oqpsk_format.h"
#include <gnuradio/uwbphy/core/error.h>
#include <gnuradio/uwbphy/core/options.h>

#include <fmt/core.h>

#include <array>

namespace gr::uwbphy::phy {
namespace {

std::vector<planned_channel> hrp_band_plan(const settings& options)
{
    std::vector<planned_channel> plan;
    if (options.has("pac-channel")) {
        const hrp::pac_band band =
            hrp::pac_channel(static_cast<int>(options.integer("pac-channel")));
        for (const double carrier_hz : band.mandatory_hz)
            plan.push_back({carrier_hz, {{"carrier", fmt::format("{}", carrier_hz)}}});
        return plan;
    }
    // Each of the wide channels 4, 7, 11 and 15 shares its carrier with one of these.
    for (const int channel : {9, 5, 3, 2, 1, 6, 8, 10, 12, 13, 14, 0})
        plan.push_back(
            {hrp::channels()[channel].centre_hz, {{"channel", std::to_string(channel)}}});
    return plan;
}

std::vector<planned_channel> oqpsk_band_plan(const settings& /*options*/)
{
    std::vector<planned_channel> plan;
    for (int channel = 0; channel <= find_option("nb-channel").maximum; ++channel) {
        const option_values named{{"nb-channel", std::to_string(channel)}};
        plan.push_back({oqpsk::make_format(settings{named}, 0)->preamble().carrier_hz, named});
    }
    return plan;
}

std::vector<planned_channel> piconet_band_plan(const settings& options)
{
    const auto spoken = bok::phy_variant_of(options);
    std::vector<planned_channel> plan;
    for (const bok::piconet_row& row : spoken->piconets)
        plan.push_back({row.carrier_hz(),
                        {{"piconet", std::to_string(row.number)},
                         {"band", 2 * plan.size() < spoken->piconets.size() ? "low" : "high"}}});
    return plan;
}

/// Two samples a chip, or the multiple of that which gives a wider pulse two samples in Tp.
double hrp_usual_rate_hz(const settings& options)
{
    constexpr double narrow_hz = 500e6;
    return 998.4e6 *
           std::ceil(options.optional_number("pulse-bandwidth").value_or(narrow_hz) / narrow_hz);
}

struct family {
    std::string_view name;
    std::unique_ptr<const air_format> (*make)(const settings&, double sample_rate_hz);
    bool has_energy_detector = false;
    double lowest_rate_hz = 1e8; ///< to send with
    double highest_rate_hz = 1e11;
    double (*usual_rate_hz)(const settings&) = hrp_usual_rate_hz;
    std::string_view channel_option = "channel";
    std::vector<planned_channel> (*band_plan)(const settings&) = hrp_band_plan;
};

constexpr std::array families{family{"bpm", hrp::make_bpm_format, true},
                              family{"ook", ook::make_format, true},
                              family{"hprf", hrp::make_hprf_format},
                              family{"mms", mms::make_format},
                              family{"oqpsk", oqpsk::make_format, false, 2e6, 2e9,
                                     [](const settings& /*options*/) { return 4e6; }, "nb-channel",
                                     oqpsk_band_plan},
                              family{"dsuwb", bok::make_format, false, 1e8, 1e11,
                                     bok::usual_rate_hz, "piconet", piconet_band_plan},
                              family{"mbok", bok::make_format, false, 1e8, 1e11, bok::usual_rate_hz,
                                     "piconet", piconet_band_plan}};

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

std::string_view channel_option(const settings& options)
{
    return family_of(options).channel_option;
}

std::vector<planned_channel> band_plan(const settings& options)
{
    return family_of(options).band_plan(options);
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
