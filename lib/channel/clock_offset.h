#pragma once

#include "dsp/interpolator.h"

#include <optional>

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
    /// Where in the input an output sample lies.
    [[nodiscard]] sample_time position_of(std::int64_t output) const;

    double excess_step_;
    double cycles_per_sample_;
    double phase_rad_;
    std::optional<dsp::interpolator> filter_; ///< none if the clocks agree
    std::int64_t reach_;
    std::vector<sample> pending_;
    std::int64_t pending_start_;
    std::int64_t produced_ = 0;
};

} // namespace gr::uwbphy::channel
