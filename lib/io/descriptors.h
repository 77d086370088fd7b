#pragma once

#include <fcntl.h>
#include <unistd.h>

namespace gr::uwbphy {

/// In a program whose standard output is closed, the next file that is opened gets its number, and
/// with it all that the program prints. This moves such a descriptor above the standard three. It
/// passes on the −1 of a failed call.
[[nodiscard]] inline int above_standard_streams(int descriptor)
{
    if (descriptor < 0 || descriptor > STDERR_FILENO)
        return descriptor;
    const int moved = ::fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    ::close(descriptor);
    return moved;
}

} // namespace gr::uwbphy
