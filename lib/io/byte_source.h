#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace gr::uwbphy {

/// A file or a pipe, read forwards in pieces. A file is mapped a piece at a time, so bytes that
/// nobody looks at cost next to nothing and memory stays flat.
class byte_source
{
public:
    /// `-` is standard input. Throws input_error.
    explicit byte_source(std::string path);
    /// A file that is open already, and stays so. Throws io_error.
    byte_source(std::string name, int descriptor, std::int64_t size);
    ~byte_source();
    byte_source(const byte_source&) = delete;
    byte_source& operator=(const byte_source&) = delete;

    /// Nothing for a pipe.
    [[nodiscard]] std::optional<std::int64_t> size() const { return size_; }
    [[nodiscard]] bool ended() const { return ended_; }
    /// What was left at the end that made no whole unit.
    [[nodiscard]] std::size_t leftover_bytes() const { return leftover_; }

    /// Whole units of `unit` bytes from `offset` on, at most `most` bytes of them. They stay valid
    /// until the next read. A pipe that has been quiet for a moment gives none, so that the caller
    /// can attend to other things. Throws io_error.
    [[nodiscard]] std::span<const std::byte> read(std::int64_t offset, std::int64_t most,
                                                  std::int64_t unit);

    /// Of the last bytes that were read from a file. A pipe's have none.
    [[nodiscard]] const std::shared_ptr<const void>* owner() const
    {
        return size_ ? &mapping_ : nullptr;
    }

    // These three are for files only, and change nothing that read() depends on.
    /// A second reader, of the same bytes even if the name has passed to another file.
    [[nodiscard]] std::unique_ptr<byte_source> duplicate() const;
    /// Fewer at the end of the file. Throws io_error.
    [[nodiscard]] std::string text_at(std::int64_t offset, std::int64_t count) const;
    /// Little-endian, of up to 8 bytes; those past the end are 0.
    [[nodiscard]] std::uint64_t number_at(std::int64_t offset, std::int64_t count) const;

private:
    std::span<const std::byte> map(std::int64_t offset, std::int64_t most, std::int64_t unit);
    std::span<const std::byte> stream(std::int64_t offset, std::int64_t most, std::int64_t unit);
    [[noreturn]] void fail() const;

    std::string path_;
    int descriptor_;
    std::optional<std::int64_t> size_;
    bool ended_ = false;
    std::size_t leftover_ = 0;
    std::shared_ptr<const void> mapping_;
    std::vector<std::byte> buffer_;
    std::int64_t buffer_offset_ = 0;
    std::int64_t buffered_ = 0;
};

} // namespace gr::uwbphy
