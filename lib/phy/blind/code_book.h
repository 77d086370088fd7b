#pragma once

#include <gnuradio/uwbphy/core/settings.h>

#include <map>
#include <vector>

namespace gr::uwbphy::phy::blind {

/// A symbol that some SYNC field or ranging sequence fragment repeats.
struct known_symbol {
    std::vector<std::int8_t> chips;
    /// The PHYs and PRFs that have it, each with its name there. The likeliest is first.
    std::vector<option_values> uses = {};
    /// Those that can be sent, though no standard lists them.
    std::vector<option_values> unlisted_uses = {};
    /// Its name in an MMS packet, if it can be in one.
    option_values in_fragments = {};
    /// Its uses in 802.15.8, which count first off the HRP channels.
    std::vector<option_values> pac_uses = {};
};

/// The 32 HRP codes, the 48 preambles of 802.15.8 and our stand-in for the MMS sequences, by their
/// period in chips.
[[nodiscard]] const std::map<std::int64_t, std::vector<known_symbol>>& code_book();

/// `signs` as the option `mmrs` takes them.
[[nodiscard]] known_symbol mms_symbol(const std::string& signs, std::int64_t gap);

inline constexpr const char* slowest_rate = "0.11";

/// The options for each header that a use can have, the likeliest first.
[[nodiscard]] std::vector<option_values> headers_of(const option_values& use);
/// The same for the header of 110 kb/s, which takes long to rule out.
[[nodiscard]] std::vector<option_values> slow_headers_of(const option_values& use);

} // namespace gr::uwbphy::phy::blind
