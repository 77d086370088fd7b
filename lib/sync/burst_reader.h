#pragma once

#include "kernels/kernels.h"
#include "sync/acquisition.h"

namespace gr::uwbphy::sync {

/// Matched-filters bursts of pulses after the preamble, and keeps the clock on them. It works a
/// stretch of chips at a time, and resamples only where a burst is asked for.
class burst_reader
{
public:
    /// Both must outlive the reader. Chips count from the RMARKER.
    burst_reader(frame_sampler& sampler, const acquisition& acquired);

    [[nodiscard]] const sender_clock& clock() const { return clock_; }
    [[nodiscard]] const matched_filter& filter() const { return acquired_->channel.filter; }
    [[nodiscard]] std::int64_t first_sample_for(std::int64_t chip) const;

    /// Begins a stretch. False if the stream has not come that far yet.
    [[nodiscard]] bool begin_stretch(std::int64_t first_chip, std::int64_t end_chip);

    /// The mean of the pulses from `chip` on, `spacing` chips apart, each times its sign. Bursts
    /// lie within the stretch and come in order of time.
    [[nodiscard]] soft_pulse read(std::int64_t chip, std::span<const float> signs, int spacing = 1);

    /// Ends a stretch. `weighted_sum` adds its bursts, each times the amplitude that it is believed
    /// to have; `weights` adds the squares of those, and `variance` is one burst's.
    void track(const soft_pulse& weighted_sum, double weights, double variance);

private:
    frame_sampler* sampler_;
    const acquisition* acquired_;
    sender_clock clock_;
    std::int64_t first_chip_ = 0;
    std::int64_t end_chip_ = 0;
    std::vector<sample> stretch_;
    std::int64_t filled_taps_ = 0;
    std::vector<kernels::shifted_tap> pulses_;
    std::vector<sample> despread_;
};

} // namespace gr::uwbphy::sync
