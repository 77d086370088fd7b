#pragma once

namespace gr::uwbphy::phy {

/// A radio reads its rate back a little off the one that it was asked for.
[[nodiscard]] constexpr bool is_too_slow(double sample_rate_hz, double lowest_rate_hz)
{
    constexpr double read_back_tolerance = 1e-4;
    return sample_rate_hz < (1 - read_back_tolerance) * lowest_rate_hz;
}

} // namespace gr::uwbphy::phy
