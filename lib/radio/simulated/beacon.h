#pragma once

#include "radio/simulated/front_end.h"
#include <gnuradio/uwbphy/engine/frame_transmitter.h>

namespace gr::uwbphy::radio::simulated {

/// A sender that only one device hears, so that it has frames to receive by itself. It has a
/// perfect clock, stands at distance 0, and sends a numbered data frame with the default options in
/// the middle of each period.
class beacon
{
public:
    /// Of the options, it takes the levels of its fields, and its carrier's pull and drift.
    beacon(double period_s, double frequency_hz, const settings& options);

    /// Appends what it sends between these times.
    void emit(true_time start, true_time end, std::vector<emission>& heard);

private:
    double period_s_;
    emitter source_;
    frame_transmitter transmitter_;
    channel::carrier_transient transient_;
    std::optional<std::int64_t> number_; ///< of the frame in samples_
    std::vector<sample> samples_;
};

} // namespace gr::uwbphy::radio::simulated
