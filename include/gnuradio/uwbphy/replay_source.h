#pragma once

#include <gnuradio/sync_block.h>
#include <gnuradio/uwbphy/io/recording.h>

namespace gr::uwbphy {

/// Plays a recording as timed bursts for a radio's sink, as `uwbphy replay` does: one for each run
/// of samples between gaps, resampled to the radio's rate and scaled to its range.
class replay_source : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<replay_source>;

    /// The recording's first sample goes out at `start`. Throws input_error.
    static sptr make(const std::string& path, double sample_rate_hz, radio_time start,
                     const recording_hints& hints = {});
};

} // namespace gr::uwbphy
