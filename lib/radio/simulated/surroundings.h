#pragma once

#include "channel/front_end.h"
#include <gnuradio/uwbphy/core/settings.h>

namespace gr::uwbphy::radio::simulated {

/// What the channel model's options add to all that one receiver hears, for one tuning: phase
/// noise, interferers, other senders, and the faults of its front end. Ticks count from the air's
/// time 0, and a sample depends only on its tick.
class surroundings
{
public:
    /// `radio_filter` is that of the receiver, or empty. Its middle tap has no delay. Throws
    /// input_error.
    surroundings(const settings& options, channel::impairments wanted,
                 std::span<const sample> radio_filter);

    void apply(std::int64_t first_tick, std::span<sample> block);

private:
    channel::impairments wanted_;
    std::unique_ptr<channel::source> phase_noise_;
    std::unique_ptr<channel::source> on_air_;
    channel::front_end faults_;
};

} // namespace gr::uwbphy::radio::simulated
