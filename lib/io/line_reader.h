#pragma once

#include "io/byte_source.h"

namespace gr::uwbphy {

/// The lines of a text file of any length, as UTF-8, also where it has a byte-order mark or was
/// saved as UTF-16, and whichever system ended them.
class line_reader
{
public:
    /// It must be a file.
    explicit line_reader(byte_source& bytes);

    /// Valid until the next call; nothing at the end. Throws input_error for one of over 64 KiB.
    [[nodiscard]] std::optional<std::string_view> next();
    /// That of the last line given, from 1.
    [[nodiscard]] std::int64_t number() const { return number_; }
    /// Whether that line ran into the end of the file.
    [[nodiscard]] bool was_unended() const { return start_ > text_.size(); }

private:
    bool read_more();

    byte_source& bytes_;
    std::int64_t offset_ = 0;
    bool is_utf16_ = false;
    bool is_big_endian_ = false;
    std::string text_;
    std::size_t start_ = 0;
    bool follows_return_ = false;
    std::int64_t number_ = 0;
};

} // namespace gr::uwbphy
