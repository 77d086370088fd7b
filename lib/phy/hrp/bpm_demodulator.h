#pragma once

#include "coding/convolutional.h"
#include "phy/hrp/bpm_hopping.h"
#include "sync/burst_reader.h"

namespace gr::uwbphy::phy::hrp {

/// Turns the symbols after the RMARKER into soft values, and tracks the clock on soft decisions.
/// It does not count on the data being as strong as the preamble.
class bpm_demodulator
{
public:
    bpm_demodulator(sync::burst_reader reader, bpm_hopping hopping)
        : reader_(std::move(reader)), hopping_(std::move(hopping))
    {
    }

    /// Goes on until it has `total` symbols or the signal is lost. False while it needs samples.
    [[nodiscard]] bool demodulate(std::size_t total, int burst_chips);

    [[nodiscard]] std::vector<coding::pair_metrics> metrics() const;
    /// The metrics' worth of one nat of likelihood.
    [[nodiscard]] double metric_per_nat(int burst_chips) const;
    /// How many deviations the symbols stand out along `coded_bits`: against the noise, against
    /// whatever lies where those bits put no burst, and against their own unevenness.
    [[nodiscard]] double significance(bit_span coded_bits, int burst_chips) const;

    /// Forgets what it has seen of the signal's presence.
    void restart_presence() { presence_ = best_presence_ = 0; }
    /// Whether the signal has gone, or was absent for most of the time since then.
    [[nodiscard]] bool signal_missing() const { return signal_lost() || presence_ < 0; }

    [[nodiscard]] std::int64_t chip() const { return hopping_.chip(); }
    [[nodiscard]] const sync::burst_reader& reader() const { return reader_; }

private:
    void demodulate_stretch(std::size_t symbols, int burst_chips);
    void note_presence(float early, float late, double variance);
    [[nodiscard]] bool signal_lost() const;

    sync::burst_reader reader_;
    bpm_hopping hopping_;
    std::vector<std::array<sample, 2>> amplitudes_;
    double presence_ = 0;
    double best_presence_ = 0;
};

} // namespace gr::uwbphy::phy::hrp
