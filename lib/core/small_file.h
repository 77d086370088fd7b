#pragma once

#include <cstddef>
#include <string>

namespace gr::uwbphy {

/// The bytes of a file that is read whole. Throws input_error if it cannot be read or is larger
/// than `limit_bytes`.
[[nodiscard]] std::string read_small_file(const std::string& path, std::size_t limit_bytes);

/// The same as UTF-8 without a byte-order mark, also where it was saved as UTF-16.
[[nodiscard]] std::string read_text_file(const std::string& path, std::size_t limit_bytes);

/// What `errno` says.
[[nodiscard]] std::string system_error_text();

} // namespace gr::uwbphy
