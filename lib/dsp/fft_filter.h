#pragma once

#include "dsp/fft.h"

#include <vector>

namespace gr::uwbphy::dsp {

/// A long FIR filter on a stream, by overlap and save. Any cut of the input gives the same output.
class fft_filter
{
public:
    /// Tap `zero_delay_tap` lines up with the input, so the filter adds no delay of its own.
    fft_filter(std::span<const sample> taps, std::size_t zero_delay_tap);

    /// Appends to `out` all that the input so far completes.
    void push(std::span<const sample> in, std::vector<sample>& out);

private:
    std::size_t overlap_;
    fft forward_;
    fft inverse_;
    std::vector<sample> spectrum_;
    std::size_t filled_;
    std::size_t left_to_skip_;
};

} // namespace gr::uwbphy::dsp
