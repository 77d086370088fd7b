#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace gr::uwbphy {

/// Runs of +, − and 0, or the numbers −1, 0 and 1 with anything
/// between them that lists are written with. Title lines and comments are skipped. Throws
/// input_error.
[[nodiscard]] std::vector<std::int8_t> parse_chips(std::string_view text);

/// The same from text or a file.
[[nodiscard]] std::vector<std::int8_t> load_chips(const std::string& text_or_path);

} // namespace gr::uwbphy
