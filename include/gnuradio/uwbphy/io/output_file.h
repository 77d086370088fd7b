#pragma once

#include <cstddef>
#include <span>
#include <string>

namespace gr::uwbphy {

/// A file that takes the place of an existing one only at publish(), so that a run which is
/// refused or fails before then loses nothing. `-`, pipes and devices are written directly.
/// Nothing is buffered.
class output_file
{
public:
    /// Throws input_error if the path cannot be written.
    explicit output_file(std::string path);
    ~output_file();
    output_file(const output_file&) = delete;
    output_file& operator=(const output_file&) = delete;

    /// Throws io_error.
    void write(std::span<const std::byte> bytes);
    /// Puts the file in its place. Later writes go on there.
    void publish();

private:
    void open_staged();

    std::string path_;
    std::string final_path_;  ///< with links followed
    std::string staged_path_; ///< empty once published
    int descriptor_ = -1;
};

} // namespace gr::uwbphy
