#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace gr::uwbphy {

[[nodiscard]] std::string_view trim(std::string_view text);
[[nodiscard]] std::string lower_case(std::string_view text);

/// The non-empty pieces between any of the `separators`.
[[nodiscard]] std::vector<std::string_view> split(std::string_view text,
                                                  std::string_view separators);

/// A user's text for a message: in quotes, on one line, and shortened if it is very long.
[[nodiscard]] std::string quote(std::string_view text);

/// A finite number and nothing else, whatever the locale.
[[nodiscard]] std::optional<double> parse_number(std::string_view text);

/// A number that may end in an SI prefix and `unit`: `400e6`, `400M`, `400 MHz`.
[[nodiscard]] std::optional<double> parse_quantity(std::string_view text, std::string_view unit);

[[nodiscard]] std::string to_hex(std::span<const std::uint8_t> data);

} // namespace gr::uwbphy
