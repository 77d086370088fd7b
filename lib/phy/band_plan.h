#pragma once

#include <gnuradio/uwbphy/core/settings.h>

#include <vector>

namespace gr::uwbphy::phy {

struct planned_channel {
    double carrier_hz;
    option_values options; ///< what names it
};

/// The option that numbers the channels of the options' PHY.
[[nodiscard]] std::string_view channel_option(const settings& options);

/// The channels of that PHY, one for each carrier, and those in wide use first. With an 802.15.8
/// band, they are its mandatory frequencies. Throws input_error.
[[nodiscard]] std::vector<planned_channel> band_plan(const settings& options);

} // namespace gr::uwbphy::phy
