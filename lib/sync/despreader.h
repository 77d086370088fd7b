#pragma once

#include "kernels/kernels.h"

#include <volk/volk_alloc.hh>

#include <vector>

namespace gr::uwbphy::sync {

/// Circular correlation and convolution with one preamble symbol. All spans hold one period.
class despreader
{
public:
    despreader(std::span<const std::int8_t> symbol, int samples_per_chip);

    [[nodiscard]] std::size_t period_samples() const { return two_periods_.size() / 2; }
    [[nodiscard]] int pulses() const { return static_cast<int>(correlating_.size()); }

    /// From a received period to the response to one pulse.
    void despread(std::span<const sample> period, std::span<sample> response);
    /// The reverse.
    void spread(std::span<const sample> response, std::span<sample> period);

private:
    void apply(std::span<const kernels::shifted_tap> taps, std::span<const sample> in,
               std::span<sample> out);

    std::vector<kernels::shifted_tap> correlating_;
    std::vector<kernels::shifted_tap> convolving_;
    volk::vector<sample> two_periods_; ///< aligned, as most shifts into it then are
};

} // namespace gr::uwbphy::sync
