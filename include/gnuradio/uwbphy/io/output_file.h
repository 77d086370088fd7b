#pragma once

#include <gnuradio/uwbphy/io/output_guard.h>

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
    /// Throws input_error if the path cannot be written, or if fate_of_old_file() refuses it.
    output_file(std::string path, file_kind kind, output_policy policy = {});
    ~output_file();
    output_file(const output_file&) = delete;
    output_file& operator=(const output_file&) = delete;

    /// Throws io_error, and a file then holds none of these bytes.
    void write(std::span<const std::byte> bytes) { write_items(bytes, bytes.size()); }
    /// Writes items of one size. Throws io_error, and a file then holds those that fitted whole.
    void write_items(std::span<const std::byte> bytes, std::size_t item_bytes);
    /// The bytes that it holds.
    [[nodiscard]] std::int64_t size() const { return size_; }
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
    /// Whether an older file that is not empty still has its name.
    [[nodiscard]] bool has_old_file() const { return is_staged_ && fate_ != old_file_fate::none; }
    /// The name under which publish() has kept the older file; empty if it has not.
    [[nodiscard]] const std::string& kept_path() const { return kept_path_; }

private:
    void open_staged();
    void rename_old_file();
    [[noreturn]] void fail() const;

    std::string path_;
    file_kind kind_;
    output_policy policy_;
    old_file_fate fate_;
    std::string kept_path_;
    std::string final_path_;  ///< with links followed
    std::string staged_path_; ///< empty while it has no name, and once published
    bool is_staged_ = false;
    int descriptor_ = -1;
    std::int64_t size_ = 0;
};

} // namespace gr::uwbphy
