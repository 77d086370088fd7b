#pragma once

#include "coding/sts_sequence.h"
#include <gnuradio/uwbphy/core/samples.h>
#include <gnuradio/uwbphy/core/settings.h>

#include <deque>

namespace gr::uwbphy::phy {

/// What a receiver knows of the frames to come.
struct link_state {
    /// As frame_receiver::announce_sts().
    void announce(const settings& options, const std::string& key, const std::string& iv)
    {
        constexpr std::size_t most_announced = 4096;
        announced.push_back(
            coding::sts_seed::from_settings(options.for_frame({{"sts-key", key}, {"sts-iv", iv}})));
        had_announcement = true;
        if (announced.size() > most_announced)
            announced.pop_front();
    }

    /// The number of the next frame, for an STS that changes from frame to frame.
    std::int64_t next_frame = 0;
    /// So many frames may have passed unheard, beyond the usual window. A match ends the doubt.
    std::int64_t doubt_frames = 0;
    /// Keys and IVs that the user has announced, oldest first.
    std::deque<coding::sts_seed> announced;
    bool had_announcement = false;

    /// When a packet is about to start, and how fast its sender's clock runs.
    struct hint {
        sample_time start;
        double ppm;
    };
    std::deque<hint> hints; ///< in order of time
    bool had_hint = false;
};

} // namespace gr::uwbphy::phy
