#pragma once

#include "io/byte_source.h"

namespace gr::uwbphy {

/// A file in the temporary folder that has no name, so that it is gone however the run ends.
class temporary_file
{
public:
    /// Throws io_error.
    temporary_file();
    /// Takes over one that another process has made.
    explicit temporary_file(int descriptor) : descriptor_(descriptor) {}
    ~temporary_file();
    temporary_file(const temporary_file&) = delete;
    temporary_file& operator=(const temporary_file&) = delete;

    [[nodiscard]] int descriptor() const { return descriptor_; }
    [[nodiscard]] std::int64_t size() const;
    /// Throws io_error at once if the disk lacks the room for so many more bytes.
    void expect(std::int64_t bytes) const;
    /// Throws io_error.
    void append(std::span<const std::byte> bytes) const;
    /// What it holds now. The reader may outlive it.
    [[nodiscard]] std::unique_ptr<byte_source> reader() const;

private:
    int descriptor_;
};

} // namespace gr::uwbphy
