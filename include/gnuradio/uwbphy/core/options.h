#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace gr::uwbphy {

/// A secret is `maximum` hex digits that no message may show.
enum class option_type { flag, integer, number, choice, text, secret };

/// Who reads an option: both ends of the link (the first two), one of them, the channel model, or a
/// ranging exchange.
enum class option_group { phy, sts, transmit, receive, channel, ranging };

/// One row of the table behind the command's flags, Python's keywords, the GRC fields, profile
/// files and the reference page.
struct option {
    std::string_view name;
    option_group group;
    option_type type;
    std::string_view default_value; ///< empty: none, or it follows from other options
    std::string_view help;
    double minimum = 0; ///< for integers and numbers
    double maximum = 0;
    std::string_view unit = {};
    std::vector<std::string_view> choices = {};
    /// For the PHYs whose default differs: each name and default.
    std::vector<std::pair<std::string_view, std::string_view>> phy_defaults = {};
    bool per_frame = false; ///< whether a transmitter can change it from frame to frame

    /// The value in its one canonical spelling. Throws input_error if it is not allowed.
    [[nodiscard]] std::string canonical(std::string_view value) const;
    /// What the option takes, in words.
    [[nodiscard]] std::string allowed_values() const;
};

[[nodiscard]] std::span<const option> option_table();

/// Takes `_` for `-`. Throws input_error for an unknown name.
[[nodiscard]] const option& find_option(std::string_view name);

} // namespace gr::uwbphy
