#pragma once

namespace gr::uwbphy::phy {

inline constexpr double lowest_wideband_rate_hz = 491.52e6; ///< a USRP X410's slower clock

/// A radio reads its rate back a little off the one that it was asked for.
[[nodiscard]] constexpr bool is_too_slow(double sample_rate_hz, double lowest_rate_hz)
{
    constexpr double read_back_tolerance = 1e-4;
    return sample_rate_hz < (1 - read_back_tolerance) * lowest_rate_hz;
}

/// Whether the rate is too low for any PHY but a narrowband one.
[[nodiscard]] constexpr bool is_narrow_stream(double sample_rate_hz)
{
    return is_too_slow(sample_rate_hz, lowest_wideband_rate_hz);
}

} // namespace gr::uwbphy::phy
