#pragma once

#include "sync/preamble.h"

#include <cstdint>
#include <span>
#include <vector>

/// The codes and channels of IEEE 802.15.4 HRP and of 802.15.8.
namespace gr::uwbphy::phy::hrp {

inline constexpr double chip_rate_hz = 499.2e6;

using ternary_code = std::vector<std::int8_t>;

/// Codes 1 to 32.
[[nodiscard]] ternary_code preamble_code(int code);
[[nodiscard]] bool code_belongs_on(int code, int channel);

struct spread_code {
    ternary_code code;
    int spread; ///< chips to an element

    [[nodiscard]] std::vector<std::int8_t> symbol() const
    {
        std::vector<std::int8_t> chips(code.size() * spread);
        for (std::size_t element = 0; element < code.size(); ++element)
            chips[element * spread] = code[element];
        return chips;
    }
};

/// Preambles 1 to 48 of 802.15.8 (Table 120).
[[nodiscard]] spread_code pac_preamble(int id);

[[nodiscard]] std::vector<sync::delimiter> all_sfds();
[[nodiscard]] constexpr bool is_from_4z(sfd_kind sfd)
{
    return sfd >= sfd_kind::sfd1 && sfd <= sfd_kind::sfd4;
}

struct channel_row {
    double centre_hz;
    double pulse_duration_s;
    double main_lobe_s;
};

/// Channels 0 to 15.
[[nodiscard]] std::span<const channel_row> channels();

struct pac_band {
    double lower_hz;
    double upper_hz;
    std::vector<double> mandatory_hz;
};

/// Bands 1 to 9 of 802.15.8 (Table 118).
[[nodiscard]] pac_band pac_channel(int index);

} // namespace gr::uwbphy::phy::hrp
