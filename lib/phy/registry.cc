// The one place that knows the PHY families by name.
#include "phy/air_format.h"
#include "phy/hrp/hrp_format.h"
#include <gnuradio/uwbphy/core/error.h>

#include <fmt/core.h>

#include <array>

namespace gr::uwbphy::phy {
namespace {

struct family {
    std::string_view name;
    std::unique_ptr<const air_format> (*make)(const settings&, double sample_rate_hz);
};

constexpr std::array families{family{"bpm", hrp::make_bpm_format},
                              family{"hprf", hrp::make_hprf_format}};

} // namespace

std::unique_ptr<const air_format> make_air_format(const settings& options, double sample_rate_hz)
{
    constexpr double lowest_rate_hz = 1e8;
    constexpr double highest_rate_hz = 1e11;
    if (!(sample_rate_hz >= lowest_rate_hz && sample_rate_hz <= highest_rate_hz))
        throw input_error(fmt::format("a sample rate of {:g} S/s cannot carry UWB; give one such "
                                      "as 998.4e6, and at most {:g}",
                                      sample_rate_hz, highest_rate_hz));
    for (const family& known : families)
        if (known.name == options.text("phy"))
            return known.make(options, sample_rate_hz);
    throw std::logic_error("a PHY of the option table has no family");
}

} // namespace gr::uwbphy::phy
