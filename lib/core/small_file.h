#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>

namespace gr::uwbphy {

/// The bytes of a file that is read whole. Throws input_error if it cannot be read or is larger
/// than `limit_bytes`.
[[nodiscard]] std::string read_small_file(const std::string& path, std::size_t limit_bytes);

/// The same as UTF-8 without a byte-order mark, also where it was saved as UTF-16.
[[nodiscard]] std::string read_text_file(const std::string& path, std::size_t limit_bytes);

/// The same for a file that is taken apart into lines and cells, which take far more memory than
/// their text. It also refuses over 2²¹ lines, and one of over 1 MiB.
[[nodiscard]] std::string read_table_file(const std::string& path, std::size_t limit_bytes);

/// What read_text_file() makes of a file's bytes.
[[nodiscard]] std::string decoded_text(std::string bytes);
[[nodiscard]] std::string utf8_from_utf16(std::string_view bytes, bool big_endian);

/// Calls `read`, and puts the file's name before any input_error from it.
void naming_file(const std::string& path, const std::function<void()>& read);

/// What `errno` says.
[[nodiscard]] std::string system_error_text();

} // namespace gr::uwbphy
