#pragma once

#include "sync/first_path.h"

namespace gr::uwbphy::sync {

/// All that the preamble tells about a frame. A decoder starts from a copy of it.
struct acquisition {
    sender_clock clock;
    channel_estimate channel;
    std::int64_t sync_chip;    ///< where SYNC began
    std::int64_t sfd_chip;     ///< where it ended
    std::int64_t rmarker_chip; ///< the first chip after the SFD
    std::int64_t sync_symbols;
    first_path path;
    const first_path_finder*
        path_finder;                ///< for other responses of the frame; the acquirer owns it
    const delimiter* sfd = nullptr; ///< the one that came, where the search repeats a symbol
};

} // namespace gr::uwbphy::sync
