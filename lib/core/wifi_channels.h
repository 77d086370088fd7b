#pragma once

#include <initializer_list>
#include <optional>

namespace gr::uwbphy {

/// The width of the Wi-Fi channel that a band of this measured width fills, if there is one. Wi-Fi
/// leaves about 2 MHz of its channel empty, and the measure is a little narrower still.
[[nodiscard]] inline std::optional<double> wifi_channel_hz(double measured_width_hz)
{
    for (const double channel_hz : {20e6, 40e6, 80e6, 160e6, 320e6})
        if (measured_width_hz > 0.95 * channel_hz - 4e6 && measured_width_hz < 1.015 * channel_hz)
            return channel_hz;
    return std::nullopt;
}

} // namespace gr::uwbphy
