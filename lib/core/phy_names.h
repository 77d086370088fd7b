#pragma once

#include <algorithm>
#include <array>
#include <string_view>

namespace gr::uwbphy {

/// The values of `phy` whose frames carry the MAC of 802.15.3, not of 802.15.4.
inline constexpr std::array<std::string_view, 2> piconet_phys{"dsuwb", "mbok"};

[[nodiscard]] constexpr bool is_piconet_phy(std::string_view name)
{
    return std::find(piconet_phys.begin(), piconet_phys.end(), name) != piconet_phys.end();
}

} // namespace gr::uwbphy
