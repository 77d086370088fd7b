#include "io/byte_source.h"

#include "core/bits.h"
#include "core/small_file.h"
#include "core/text.h"
#include "core/units.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

namespace gr::uwbphy {
namespace {

/// A receiver holds two pieces at a time, which count as memory in use.
constexpr std::int64_t mapped_piece_bytes = 16 << 20;
constexpr int streamed_piece_bytes = 1 << 20;
constexpr int pipe_patience_ms = 200;

} // namespace

byte_source::byte_source(std::string path)
    : path_(std::move(path)),
      descriptor_(path_ == "-" ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                               : ::open(path_.c_str(), O_RDONLY | O_CLOEXEC))
{
    struct stat status = {};
    if (descriptor_ < 0 || ::fstat(descriptor_, &status) != 0)
        refuse_unreadable(path_);
    if (S_ISDIR(status.st_mode)) {
        ::close(descriptor_);
        refuse("{} is a folder; name a recording in it", quote(path_));
    }
    if (S_ISREG(status.st_mode) && ::lseek(descriptor_, 0, SEEK_CUR) == 0) {
        size_ = status.st_size;
        return;
    }
    buffer_.resize(streamed_piece_bytes);
#ifdef F_SETPIPE_SZ
    ::fcntl(descriptor_, F_SETPIPE_SZ, streamed_piece_bytes); // only a matter of speed
#endif
}

byte_source::byte_source(std::string name, int descriptor, std::int64_t size)
    : path_(std::move(name)), descriptor_(::fcntl(descriptor, F_DUPFD_CLOEXEC, 0)), size_(size)
{
    if (descriptor_ < 0)
        fail();
}

byte_source::~byte_source() { ::close(descriptor_); }

void byte_source::fail() const
{
    throw io_error(fmt::format("reading {} failed: {}", quote(path_), system_error_text()));
}

std::span<const std::byte> byte_source::read(std::int64_t offset, std::int64_t most,
                                             std::int64_t unit)
{
    return size_ ? map(offset, most, unit) : stream(offset, most, unit);
}

std::unique_ptr<byte_source> byte_source::duplicate() const
{
    return std::make_unique<byte_source>(path_, descriptor_, size_.value());
}

std::string byte_source::text_at(std::int64_t offset, std::int64_t count) const
{
    std::string text(std::clamp<std::int64_t>(size_.value() - offset, 0, count), '\0');
    for (std::int64_t got = 0; got < std::ssize(text);) {
        const ssize_t more = ::pread(descriptor_, &text[got], text.size() - got, offset + got);
        if (more < 0 && errno != EINTR)
            fail();
        if (more == 0)
            text.resize(got);
        got += std::max<ssize_t>(more, 0);
    }
    return text;
}

std::uint64_t byte_source::number_at(std::int64_t offset, std::int64_t count) const
{
    const std::string text = text_at(offset, count);
    return read_little_endian({reinterpret_cast<const std::uint8_t*>(text.data()), text.size()});
}

std::span<const std::byte> byte_source::map(std::int64_t offset, std::int64_t most,
                                            std::int64_t unit)
{
    mapping_.reset();
    const std::int64_t left = std::max<std::int64_t>(*size_ - offset, 0);
    const std::int64_t count = round_down(std::min({most, left, mapped_piece_bytes}), unit);
    if (count == 0) {
        ended_ = true;
        leftover_ = std::min(most, left);
        return {};
    }
    const std::int64_t page_start = round_down(offset, ::sysconf(_SC_PAGESIZE));
    const auto length = static_cast<std::size_t>(offset - page_start + count);
    void* address = ::mmap(nullptr, length, PROT_READ, MAP_PRIVATE, descriptor_, page_start);
    if (address == MAP_FAILED) // NOLINT(performance-no-int-to-ptr): the system's macro
        fail();
    mapping_ = std::shared_ptr<void>{address, [length](void* start) { ::munmap(start, length); }};
    return std::span{static_cast<const std::byte*>(address), length}.last(count);
}

std::span<const std::byte> byte_source::stream(std::int64_t offset, std::int64_t most,
                                               std::int64_t unit)
{
    const std::int64_t passed = std::min(offset - buffer_offset_, buffered_);
    std::copy(buffer_.begin() + passed, buffer_.begin() + buffered_, buffer_.begin());
    buffer_offset_ += passed;
    buffered_ -= passed;

    pollfd waiting{descriptor_, POLLIN, 0};
    if (unit > buffered_ && ::poll(&waiting, 1, pipe_patience_ms) > 0) {
        const ssize_t count = ::read(descriptor_, &buffer_[buffered_], buffer_.size() - buffered_);
        if (count < 0 && errno != EINTR && errno != EAGAIN)
            fail();
        buffered_ += std::max<ssize_t>(count, 0);
        ended_ = count == 0;
        leftover_ = ended_ ? buffered_ : 0;
    }
    if (buffer_offset_ < offset)
        return {};
    return std::span{buffer_}.first(round_down(std::min(most, buffered_), unit));
}

} // namespace gr::uwbphy
