#include "core/small_file.h"

#include "core/text.h"
#include <gnuradio/uwbphy/core/error.h>

#include <boost/locale/encoding_utf.hpp>
#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <system_error>

namespace gr::uwbphy {

std::string system_error_text() { return std::generic_category().message(errno); }

std::string read_small_file(const std::string& path, std::size_t limit_bytes)
{
    const auto refuse_size = [&] {
        const bool is_small = limit_bytes < 1U << 20U;
        throw input_error(fmt::format("{} is larger than the {} {} allowed; check the name",
                                      quote(path), limit_bytes >> (is_small ? 10U : 20U),
                                      is_small ? "KiB" : "MiB"));
    };
    std::string contents;
    std::error_code has_no_size;
    if (const std::uintmax_t size = std::filesystem::file_size(path, has_no_size); !has_no_size) {
        if (size > limit_bytes)
            refuse_size();
        contents.reserve(size);
    }
    std::ifstream file{path, std::ios::binary};
    std::array<char, 65536> piece{};
    while (file) {
        file.read(piece.data(), piece.size());
        const auto count = static_cast<std::size_t>(file.gcount());
        if (contents.size() + count > limit_bytes)
            refuse_size();
        contents.append(piece.data(), count);
    }
    if (!file.eof())
        throw input_error(
            fmt::format("cannot read {}: {}; check the name", quote(path), system_error_text()));
    return contents;
}

std::string utf8_from_utf16(std::string_view bytes, bool big_endian)
{
    std::u16string wide;
    for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
        const auto high = static_cast<unsigned char>(bytes[big_endian ? at : at + 1]);
        const auto low = static_cast<unsigned char>(bytes[big_endian ? at + 1 : at]);
        wide += static_cast<char16_t>(high << 8U | low);
    }
    return boost::locale::conv::utf_to_utf<char>(wide);
}

std::string decoded_text(std::string bytes)
{
    const bool big_endian = bytes.starts_with("\xfe\xff");
    if (big_endian || bytes.starts_with("\xff\xfe"))
        return utf8_from_utf16(std::string_view{bytes}.substr(2), big_endian);
    if (bytes.starts_with("\xef\xbb\xbf"))
        bytes.erase(0, 3);
    return bytes;
}

std::string read_text_file(const std::string& path, std::size_t limit_bytes)
{
    return decoded_text(read_small_file(path, limit_bytes));
}

std::string read_table_file(const std::string& path, std::size_t limit_bytes)
{
    constexpr std::size_t most_lines = 1U << 21U;
    constexpr std::size_t most_line_bytes = 1U << 20U;
    std::string text = read_text_file(path, limit_bytes);
    std::size_t lines = 0;
    std::size_t line_bytes = 0;
    for (const char letter : text) {
        line_bytes = letter == '\n' || letter == '\r' ? 0 : line_bytes + 1;
        lines += line_bytes == 1 ? 1 : 0;
        if (lines > most_lines)
            throw input_error(fmt::format("{} has more than the {} lines allowed; split it",
                                          quote(path), most_lines));
        if (line_bytes > most_line_bytes)
            throw input_error(fmt::format(
                "{} has a line longer than the 1 MiB allowed; check the name", quote(path)));
    }
    return text;
}

void naming_file(const std::string& path, const std::function<void()>& read)
{
    try {
        read();
    } catch (const input_error& error) {
        throw input_error(fmt::format("in {}: {}", quote(path), error.what()));
    }
}

} // namespace gr::uwbphy
