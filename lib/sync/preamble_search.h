#pragma once

#include "dsp/interpolator.h"
#include "dsp/sample_window.h"
#include "sync/despreader.h"
#include "sync/lag_windows.h"
#include "sync/preamble.h"

#include <optional>

namespace gr::uwbphy::sync {

/// A run of preamble symbols, roughly placed.
struct detection {
    sample_time first_symbol; ///< on the strongest path
    int symbols = 0;
    double cfo_hz = 0;
    double symbol_snr = 0;
    double energy = 0; ///< over the noise, in the stream's own scale
};

struct look_result {
    std::optional<detection> found;
    bool repeats = false;    ///< something has the preamble's period, whatever its code
    bool has_pulses = false; ///< the samples are far peakier than noise
};

/// Looks for a preamble in a few symbols out of many.
///
/// Looks stand on a grid of absolute sample indices, close enough that one falls wholly inside
/// the shortest SYNC field. A look is filtered for the pulse and taken at about a sample a chip.
/// For each carrier offset, with the drift of the chips that goes with it, its symbols are added
/// coherently and then despread, which gives the power at every lag. In multipath no single lag is
/// strong, so windows of lags are judged. Where even the weakest frame shows in the energy of a
/// sum, the offsets whose sums have little are passed over.
class preamble_search
{
public:
    preamble_search(const preamble& wanted, double sample_rate_hz, double max_ppm);

    [[nodiscard]] int look_symbols() const { return look_symbols_; }
    [[nodiscard]] double cfo_spacing_hz() const { return cfo_spacing_hz_; }
    /// The distance between looks.
    [[nodiscard]] std::int64_t stride_samples() const { return stride_samples_; }
    [[nodiscard]] std::int64_t look_samples() const
    {
        return static_cast<std::int64_t>(look_symbols_ * symbol_samples_);
    }
    /// How far past its start a look reads, at the most.
    [[nodiscard]] std::int64_t reach_samples() const;

    [[nodiscard]] look_result look(dsp::sample_window& stream, std::int64_t start);

private:
    struct judgement {
        look_result result;
        bool fills_look = false; ///< the preamble is there from the look's start
    };

    void take_symbols(dsp::sample_window& stream, sample_time start,
                      std::span<const std::byte> upcoming);
    [[nodiscard]] judgement judge(sample_time start);
    [[nodiscard]] double cfo_hz_of(double hypothesis) const;
    /// Of the look's first `symbols`.
    void despread_at(std::size_t hypothesis, int symbols);
    /// For each carrier offset, the share by which the symbols' sum has more energy than noise's.
    /// Empty if that says too little.
    [[nodiscard]] std::span<const double> fold_excesses();
    [[nodiscard]] bool has_pulses() const;
    [[nodiscard]] std::size_t strongest_lag(std::size_t window_lags) const;
    [[nodiscard]] double energy_around(std::size_t hypothesis, std::size_t lag, std::size_t lags,
                                       int symbols);

    int look_symbols_;
    int lags_per_chip_;
    double lag_rate_hz_;
    double samples_per_lag_;
    despreader despreader_;
    double symbol_samples_;
    std::int64_t stride_samples_;
    double cfo_spacing_hz_;
    std::size_t hypotheses_;
    dsp::interpolator pulse_filter_;
    std::size_t drift_lags_;                        ///< the margin at each end of a look
    std::vector<kernels::turned_tap> symbol_turns_; ///< for each hypothesis, one for each symbol
    std::vector<sample> product_turns_;             ///< one for each distance between symbols
    std::vector<sample> lag_turns_;                 ///< and a phasor for each lag
    std::optional<double> least_excess_;            ///< of an offset that is worth despreading
    volk::vector<sample> symbols_;
    volk::vector<sample> fold_;
    volk::vector<sample> response_;
    std::vector<sample> products_;
    std::vector<double> excesses_;
    lag_windows windows_;
};

} // namespace gr::uwbphy::sync
