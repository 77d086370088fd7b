#pragma once

#include "kernels/kernels.h"
#include "sync/walsh_route.h"

#include <volk/volk_alloc.hh>

#include <vector>

namespace gr::uwbphy::sync {

/// Circular correlation with one preamble symbol. All spans hold one period.
class despreader
{
public:
    despreader(std::span<const std::int8_t> symbol, int samples_per_chip);

    [[nodiscard]] std::size_t period_samples() const { return two_periods_.size() / 2; }
    [[nodiscard]] int pulses() const { return static_cast<int>(pulses_.size()); }

    /// From a received period to the response to one pulse.
    void despread(std::span<const sample> period, std::span<sample> response);

private:
    std::optional<walsh_route> route_;
    std::vector<kernels::shifted_tap> pulses_;
    volk::vector<sample> two_periods_; ///< aligned, as most shifts into it then are
};

} // namespace gr::uwbphy::sync
