#pragma once

#include <gnuradio/uwbphy/io/pcap_reader.h>

/// The wrappings in which capture files hold 802.15.4 frames.
namespace gr::uwbphy::link_layers {

enum link : int {
    ethernet = 1,
    linux_cooked = 113,
    user0 = 147, ///< ours for 802.15.3
    with_fcs = 195,
    non_ask_phy = 215,
    without_fcs = 230,
    linux_cooked_2 = 276,
    tap = 283
};

[[nodiscard]] bool can_hold_frames(int link_type);

struct unwrapped {
    std::optional<captured_frame> frame = {}; ///< without its number and time
    bool is_cut = false;                      ///< there was one, but more than its FCS is missing
};

/// `missing_octets` were cut from the packet's end when it was captured.
[[nodiscard]] unwrapped unwrap(int link_type, std::span<const std::uint8_t> packet,
                               std::size_t missing_octets);

} // namespace gr::uwbphy::link_layers
