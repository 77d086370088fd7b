#include <gnuradio/uwbphy/io/output_file.h>

#include "core/small_file.h"
#include "core/text.h"
#include <gnuradio/uwbphy/core/error.h>

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>

namespace gr::uwbphy {

output_file::output_file(std::string path) : path_(std::move(path))
{
    struct stat existing {
    };
    const bool exists = ::stat(path_.c_str(), &existing) == 0;
    if (path_ == "-" || path_ == "/dev/stdout")
        descriptor_ = ::fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    else if (path_.empty() || (exists && !S_ISREG(existing.st_mode)))
        descriptor_ = ::open(path_.c_str(), O_WRONLY | O_CLOEXEC);
    else if (!exists || ::access(path_.c_str(), W_OK) == 0)
        open_staged();
    if (descriptor_ < 0)
        throw input_error(fmt::format("cannot write {}: {}; check the name and its folder",
                                      quote(path_), system_error_text()));
    if (exists && !staged_path_.empty())
        ::fchmod(descriptor_, existing.st_mode & 0777U);
}

void output_file::open_staged()
{
    std::error_code error;
    std::filesystem::path target = std::filesystem::weakly_canonical(path_, error);
    if (error)
        target = path_;
    final_path_ = target.string();
    for (int attempt = 0; attempt == 0 || (descriptor_ < 0 && errno == EEXIST); ++attempt) {
        staged_path_ =
            target.parent_path() / fmt::format(".uwbphy-{}-{}.part", ::getpid(), attempt);
        descriptor_ = ::open(staged_path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    }
}

output_file::~output_file()
{
    ::close(descriptor_);
    if (!staged_path_.empty())
        ::unlink(staged_path_.c_str());
}

void output_file::fail() const
{
    throw io_error(fmt::format("writing {} failed: {}", quote(path_), system_error_text()));
}

void output_file::write(std::span<const std::byte> bytes)
{
    for (std::span rest = bytes; !rest.empty();) {
        const ssize_t written = ::write(descriptor_, rest.data(), rest.size());
        if (written >= 0) {
            rest = rest.subspan(written);
        } else if (const int cause = errno; cause != EINTR) {
            if (!final_path_.empty() && ::ftruncate(descriptor_, size_) == 0)
                ::lseek(descriptor_, size_, SEEK_SET);
            errno = cause;
            fail();
        }
    }
    size_ += std::ssize(bytes);
}

void output_file::rewrite(std::span<const std::byte> bytes)
{
    if (::lseek(descriptor_, 0, SEEK_SET) != 0)
        fail();
    size_ = 0;
    write(bytes);
    if (!final_path_.empty() && ::ftruncate(descriptor_, size_) != 0)
        fail();
}

bool output_file::reader_has_left() const
{
    pollfd watched{descriptor_, 0, 0};
    return ::poll(&watched, 1, 0) > 0 && (watched.revents & (POLLERR | POLLHUP)) != 0;
}

void output_file::publish()
{
    if (!staged_path_.empty() && std::rename(staged_path_.c_str(), final_path_.c_str()) != 0)
        fail();
    staged_path_.clear();
}

} // namespace gr::uwbphy
