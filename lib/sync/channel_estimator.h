#pragma once

#include "sync/despreader.h"
#include "sync/frame_sampler.h"
#include "sync/matched_filter.h"

#include <optional>

namespace gr::uwbphy::sync {

struct channel_estimate {
    std::vector<sample> response; ///< to one pulse, over one period, noise and all
    std::int64_t zero_tap;        ///< the tap at chip 0
    double tap_noise;             ///< the variance in each tap
    double band_noise;            ///< the same behind a filter of unit energy for the pulse
    double noise_density;         ///< N0 within the pulse's band, on the scale of Σ|x|²
    double pulses_per_tap;        ///< how dense the SYNC field is
    matched_filter filter;

    /// Where in the response the matched filter ends.
    [[nodiscard]] std::int64_t end_tap() const;
    /// Whether the energy is spread over all delays, as the cross-correlation with another code is.
    [[nodiscard]] bool is_diffuse() const;
};

/// A filter of unit energy for the middle of the pulse's band, which no radio's filter cuts.
[[nodiscard]] std::vector<kernels::shifted_tap> band_filter_for(const preamble& wanted,
                                                                const frame_sampler& sampler);

/// Estimates the channel by adding SYNC symbols that are aligned in time and phase, and the noise
/// from how they differ. With that estimate it measures further symbols.
class channel_estimator
{
public:
    /// `sampler` must outlive the estimator.
    channel_estimator(frame_sampler& sampler, const preamble& wanted);

    [[nodiscard]] int pulses_per_symbol() const { return despreader_.pulses(); }

    /// `count` symbols from the symbol `first` on. They stay valid until the next read.
    [[nodiscard]] std::span<const sample> read_symbols(const sender_clock& clock,
                                                       std::int64_t first, std::int64_t count);
    [[nodiscard]] std::span<const sample> last_read() const { return last_read_; }
    [[nodiscard]] std::span<const sample> symbol(std::span<const sample> symbols,
                                                 std::int64_t index) const;

    void clear();
    /// Adds SYNC symbols as read_symbols() gave them, and measures the noise from them while it
    /// knows too little of that.
    void add(std::span<const sample> symbols);
    /// Adds the sum of `count` of them, turned by `phasor`.
    void add_sum(std::span<const sample> sum, std::int64_t count, sample phasor = 1);
    /// Takes two neighbours' difference for noise.
    void measure_noise(std::span<const sample> first, std::span<const sample> second);
    /// It stays valid until the next sum with the same `slot`. Slot 0 is for passing use.
    [[nodiscard]] std::span<const sample> sum_of(std::span<const sample> symbols,
                                                 std::size_t slot = 0);
    /// A sum of symbols around `chip` as it would be on the clock `wanted`, if it was read on
    /// `used`. It goes into slot 0.
    [[nodiscard]] std::span<const sample> moved(std::span<const sample> sum, double chip,
                                                const sender_clock& used,
                                                const sender_clock& wanted);
    [[nodiscard]] std::int64_t symbols_added() const { return symbols_added_; }

    /// From the symbols added so far, of which two must have come together. Nothing if they hold
    /// no signal. Otherwise, if the walk `goes_on`, measure() uses this estimate from now on.
    [[nodiscard]] std::optional<channel_estimate> estimate(bool goes_on = true);
    [[nodiscard]] soft_pulse measure(std::span<const sample> symbol) const;

private:
    [[nodiscard]] std::span<sample> scratch(std::int64_t taps);
    [[nodiscard]] std::span<sample> room_in(std::size_t slot);
    void spread_filter(std::span<const sample> taps, std::int64_t first_tap,
                       std::span<sample> symbol_taps);

    frame_sampler& sampler_;
    despreader despreader_;
    std::int64_t period_taps_;
    std::int64_t lead_taps_;
    std::vector<float> band_filter_; ///< of unit energy, as a row of a polyphase_table
    dsp::interpolator shifter_;
    std::vector<kernels::placed_row> pulses_;
    volk::vector<sample> symbols_;
    std::span<const sample> last_read_;
    std::vector<kernels::shifted_tap> symbol_starts_;
    std::vector<volk::vector<sample>> slots_;
    volk::vector<sample> sum_;
    volk::vector<sample> scratch_;
    volk::vector<sample> filtered_;
    volk::vector<sample> amplitude_symbol_;
    volk::vector<sample> lateness_symbol_;
    std::int64_t symbols_added_ = 0;
    int noise_pairs_ = 0;
    double noise_sum_ = 0;
    double density_sum_ = 0;
};

} // namespace gr::uwbphy::sync
