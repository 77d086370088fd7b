#pragma once

#include "dsp/resampler.h"

namespace gr::uwbphy::channel {

/// A stream as it looks from a receiver whose clock and carrier differ from the sender's. Output
/// sample n is the input at n (1 + ppm / 10⁶).
class clock_offset
{
public:
    clock_offset(double ppm, double cycles_per_sample, double phase_rad);

    /// Appends whole blocks to `out`, so any cut of the input gives the same output.
    void push(std::span<const sample> in, std::vector<sample>& out);

private:
    dsp::resampler resampler_;
    double cycles_per_sample_;
    double phase_rad_;
    std::int64_t produced_ = 0;
};

} // namespace gr::uwbphy::channel
