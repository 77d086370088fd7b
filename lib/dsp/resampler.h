#pragma once

#include "dsp/interpolator.h"

#include <optional>

namespace gr::uwbphy::dsp {

/// A stream at another rate. Output n is the input at (n − delay) (1 + excess_step), and what the
/// output's rate cannot hold is filtered out.
class resampler
{
public:
    static constexpr std::int64_t block_samples = 512;

    /// `delay_samples` is from 0 to a few.
    explicit resampler(double excess_step, double delay_samples = 0);

    /// Appends whole blocks to `out`, so any cut of the input gives the same output.
    void push(std::span<const sample> in, std::vector<sample>& out);
    /// So many zeros push all that is held back out.
    [[nodiscard]] std::size_t flush_samples() const;

private:
    /// Where in the input an output sample lies.
    [[nodiscard]] sample_time position_of(std::int64_t output) const;

    double excess_step_;
    double first_position_;
    std::optional<interpolator> filter_; ///< none if nothing moves
    std::int64_t reach_;
    std::int64_t pending_start_;
    std::vector<sample> pending_;
    std::int64_t produced_ = 0;
};

} // namespace gr::uwbphy::dsp
