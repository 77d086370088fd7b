#pragma once

#include "phy/conformance_rules.h"
#include <gnuradio/uwbphy/core/report.h>
#include <gnuradio/uwbphy/core/settings.h>

namespace gr::uwbphy::phy::hrp {

/// Where in the spectrum a frame goes: an HRP channel, or a place in the band plan of 802.15.8.
struct band {
    /// From the options `channel`, `pac-channel` and `carrier`.
    band(const settings& options, std::vector<std::string>& warnings);

    [[nodiscard]] double width_hz() const;
    [[nodiscard]] conformance_rules rules() const;
    [[nodiscard]] std::vector<report_entry> describe() const;

    std::optional<int> channel; ///< nothing in the 802.15.8 plan, or off the channels' centres
    std::optional<int> pac_channel;
    double carrier_hz = 0;
    double pulse_duration_s = 0;
    double main_lobe_s = 0;
};

} // namespace gr::uwbphy::phy::hrp
