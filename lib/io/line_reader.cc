#include "io/line_reader.h"

#include "core/small_file.h"
#include <gnuradio/uwbphy/core/error.h>

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace gr::uwbphy {

line_reader::line_reader(byte_source& bytes) : bytes_(bytes)
{
    const std::string start = bytes_.text_at(0, 3);
    is_big_endian_ = start.starts_with("\xfe\xff");
    is_utf16_ = is_big_endian_ || start.starts_with("\xff\xfe");
    if (is_utf16_)
        offset_ = 2;
    else if (start == "\xef\xbb\xbf")
        offset_ = 3;
}

bool line_reader::read_more()
{
    constexpr std::int64_t piece_bytes = 1 << 18;
    const std::string piece = bytes_.text_at(offset_, piece_bytes);
    offset_ += std::ssize(piece);
    text_.erase(0, std::exchange(start_, 0));
    text_ += is_utf16_ ? utf8_from_utf16(piece, is_big_endian_) : piece;
    return !piece.empty();
}

std::optional<std::string_view> line_reader::next()
{
    constexpr std::size_t most_line_bytes = 65536;
    for (bool has_more = true; start_ <= text_.size();) {
        if (start_ < text_.size() && std::exchange(follows_return_, false) && text_[start_] == '\n')
            ++start_;
        const std::string_view rest = std::string_view{text_}.substr(start_);
        const std::size_t size =
            std::find_if(rest.begin(), rest.end(),
                         [](char letter) { return letter == '\n' || letter == '\r'; }) -
            rest.begin();
        if (size > most_line_bytes)
            throw input_error(fmt::format(
                "line {} is longer than the 64 KiB allowed; give a sample a line", number_ + 1));
        if (size == rest.size() && has_more) {
            has_more = read_more();
            continue;
        }
        if (rest.empty())
            break;
        follows_return_ = size < rest.size() && rest[size] == '\r';
        start_ += size + 1;
        ++number_;
        return rest.substr(0, size);
    }
    return std::nullopt;
}

} // namespace gr::uwbphy
