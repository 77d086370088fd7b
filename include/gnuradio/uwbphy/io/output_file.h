#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>

namespace gr::uwbphy {

/// A file that takes the place of an existing one only at publish(), so that a run which is
/// refused or fails before then loses nothing. `-`, pipes and devices are written directly.
/// Nothing is buffered. Where the file system allows, it has no name until then, so that a run
/// which is killed leaves nothing behind.
class output_file
{
public:
    /// Throws input_error if the path cannot be written.
    explicit output_file(std::string path);
    ~output_file();
    output_file(const output_file&) = delete;
    output_file& operator=(const output_file&) = delete;

    /// Throws io_error, and a file then holds none of these bytes.
    void write(std::span<const std::byte> bytes);
    /// Puts these bytes in place of all that was written. It needs no more of the disk than that
    /// took. Throws io_error, also for a pipe.
    void rewrite(std::span<const std::byte> bytes);
    /// Changes some bytes that were written, if this is a file. Throws io_error.
    [[nodiscard]] bool overwrite(std::int64_t offset, std::span<const std::byte> bytes);
    /// Whether this is a pipe that nobody reads any more.
    [[nodiscard]] bool reader_has_left() const;
    /// Puts the file in its place. Later writes go on there.
    void publish();
    /// Before publish(), gives the file a second, hidden name in the folder of `neighbour`, which
    /// the caller must remove. Nothing if it cannot have one.
    [[nodiscard]] std::optional<std::string> link_beside(const std::string& neighbour) const;
    /// Whether it waits to be published.
    [[nodiscard]] bool is_staged() const { return is_staged_; }

private:
    void open_staged();
    [[noreturn]] void fail() const;

    std::string path_;
    std::string final_path_;  ///< with links followed
    std::string staged_path_; ///< empty while it has no name, and once published
    bool is_staged_ = false;
    int descriptor_ = -1;
    std::int64_t size_ = 0;
};

} // namespace gr::uwbphy
