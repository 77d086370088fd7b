#pragma once

#include <gnuradio/uwbphy/core/report.h>

#include <map>

/// The information elements and commands that the DS-UWB text adds to 802.15.3 or changes.
/// docs/dsuwb.md has their fields.
namespace gr::uwbphy {

struct mac_fields {
    std::map<std::string, std::int64_t> numbers = {}; ///< those left out are 0
    octets targets = {};                              ///< of a channel time request's block

    bool operator==(const mac_fields&) const = default;
};

struct mac_element {
    /// `cta`, `dev_association` or `capability`; or the commands `channel_time_request` or
    /// `ranging`.
    std::string kind;
    std::vector<mac_fields> blocks; ///< just one in `capability` and `ranging`

    /// With its ID or type and its length. Throws input_error for an unknown field, or a value or
    /// size that does not fit.
    [[nodiscard]] octets build() const;

    /// All elements in a row, as a beacon has them; those of other kinds are passed over. Throws
    /// input_error if one is cut.
    [[nodiscard]] static std::vector<mac_element>
    parse_elements(std::span<const std::uint8_t> data);
    /// The body of a command frame. Throws input_error if it is cut, or of another kind.
    [[nodiscard]] static mac_element parse_command(std::span<const std::uint8_t> data);

    bool operator==(const mac_element&) const = default;
};

/// The ranging command's reason codes.
enum class range_reason {
    exchange_tokens = 1,
    do_not_exchange_tokens,
    ranging_not_supported,
    timeout_failure
};

/// Tables 15 and 16 in seconds, and the limits of size in octets, under the text's names.
[[nodiscard]] std::map<std::string, double> dsuwb_constants();

/// The levels of transmit power control, from the highest to the first below −10 dBm. Throws
/// input_error for a level over −2.5 dBm, or a step outside 3 to 5 dB.
[[nodiscard]] std::vector<double> dsuwb_power_levels_dbm(double highest_dbm = -2.5,
                                                         double step_db = 3);

} // namespace gr::uwbphy
