#include "core/small_file.h"

#include "core/text.h"
#include <gnuradio/uwbphy/core/error.h>

#include <boost/locale/encoding_utf.hpp>
#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <fstream>
#include <system_error>

namespace gr::uwbphy {

std::string system_error_text() { return std::generic_category().message(errno); }

std::string read_small_file(const std::string& path, std::size_t limit_bytes)
{
    std::ifstream file{path, std::ios::binary};
    std::string contents;
    std::array<char, 65536> piece{};
    while (file && contents.size() <= limit_bytes) {
        file.read(piece.data(), piece.size());
        contents.append(piece.data(), static_cast<std::size_t>(file.gcount()));
    }
    if (contents.size() > limit_bytes)
        throw input_error(fmt::format("{} is larger than the {} MiB allowed; check the name",
                                      quote(path), limit_bytes >> 20U));
    if (!file.eof())
        throw input_error(
            fmt::format("cannot read {}: {}; check the name", quote(path), system_error_text()));
    return contents;
}

std::string read_text_file(const std::string& path, std::size_t limit_bytes)
{
    std::string text = read_small_file(path, limit_bytes);
    if (text.starts_with("\xef\xbb\xbf"))
        return text.substr(3);
    const bool big_endian = text.starts_with("\xfe\xff");
    if (!big_endian && !text.starts_with("\xff\xfe"))
        return text;

    std::u16string wide;
    for (std::size_t at = 2; at + 1 < text.size(); at += 2) {
        const auto high = static_cast<unsigned char>(text[big_endian ? at : at + 1]);
        const auto low = static_cast<unsigned char>(text[big_endian ? at + 1 : at]);
        wide += static_cast<char16_t>(high << 8U | low);
    }
    return boost::locale::conv::utf_to_utf<char>(wide);
}

} // namespace gr::uwbphy
