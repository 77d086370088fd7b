#pragma once

#include <gnuradio/uwbphy/core/report.h>

namespace gr::uwbphy {

/// What adds up over the stretches of a stream.
struct stream_tally {
    receiver_counts counts;
    std::int64_t leaks = 0;
    std::int64_t samples = 0;
    double clipped_samples = 0; ///< an estimate

    /// `times` is 1 to add, and −1 to take an earlier tally of the same receiver off.
    void add(const stream_tally& other, int times = 1);
};

/// What a receiver did with one piece of a stream, and where it stood afterwards.
struct checkpoint {
    std::int64_t position = 0; ///< of the piece's end, in the source
    std::vector<frame_report> frames;
    stream_tally gained;
    std::int64_t unsettled_index = 0; ///< no frame that is still to come begins before it
    std::int64_t warm_index = 0; ///< from here on, its samples do not depend on where it started
    std::vector<std::int64_t> search_state;
    std::vector<std::int64_t> next_sts_frames;
    bool is_last = false;
    std::vector<std::string> warnings; ///< the source's
    std::string failure;               ///< why the source ended early, if it did
};

} // namespace gr::uwbphy
