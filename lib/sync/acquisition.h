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
    double first_path_chips;             ///< how much later than its chip a pulse first arrives
    const first_path_finder* first_path; ///< for other responses of the frame; the acquirer owns it
};

} // namespace gr::uwbphy::sync
