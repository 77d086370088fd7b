#pragma once

#include "dsp/interpolator.h"
#include "dsp/sample_window.h"

namespace gr::uwbphy::conformance {

/// A sender's two clocks, as straight lines through the RMARKER.
struct frame_timing {
    std::int64_t rmarker_chip = 0;
    sample_time rmarker;
    double samples_per_chip = 0;
    double phase_rad = 0;
    double rad_per_chip = 0;

    [[nodiscard]] sample_time time_of(std::int64_t chip) const
    {
        return rmarker + static_cast<double>(chip - rmarker_chip) * samples_per_chip;
    }
};

/// Resamples a recording onto a sender's chip clock, without its carrier, so that every pulse has
/// the same taps. Each chip has a row of taps. A pulse spans the rows around its own; where chips
/// are further apart than a pulse is long, it spans one row, and the time between is left out.
class chip_grid
{
public:
    /// `duration_s` is Tp. A pulse is followed from 16 Tp before its peak to 48 Tp after, or more.
    /// If the bandwidth is free, the taps are fine enough for a pulse six times as wide.
    chip_grid(double sample_rate_hz, double chip_rate_hz, double duration_s,
              bool has_free_bandwidth);

    [[nodiscard]] double sample_rate_hz() const { return sample_rate_hz_; }
    [[nodiscard]] double chip_rate_hz() const { return chip_rate_hz_; }
    [[nodiscard]] double tap_rate_hz() const { return tap_rate_hz_; }
    /// How far from the carrier it shows the spectrum as it is.
    [[nodiscard]] double reach_hz() const { return reach_hz_; }
    [[nodiscard]] std::int64_t row_taps() const { return row_taps_; }
    [[nodiscard]] std::int64_t pulse_rows() const { return pulse_rows_; }
    [[nodiscard]] std::int64_t pulse_taps() const { return pulse_rows_ * row_taps_; }
    /// Where a pulse peaks among its taps, and how many whole rows lie before that.
    [[nodiscard]] std::int64_t peak_tap() const { return pulse_taps() / 4; }
    [[nodiscard]] std::int64_t lead_rows() const { return pulse_rows_ / 4; }
    [[nodiscard]] bool has_lone_pulses() const { return pulse_rows_ == 1; }

    /// The rows of these chips. `turn_rad` is taken off beside the carrier.
    [[nodiscard]] std::vector<sample> read(dsp::sample_window& samples, const frame_timing& timing,
                                           std::int64_t first_chip, std::int64_t end_chip,
                                           double turn_rad = 0) const;

    /// The same rows as these pulses would fill them. `amplitudes` are those of all chips that
    /// reach into the rows: from first_reaching() to end_reaching().
    [[nodiscard]] std::vector<sample> render(std::span<const sample> amplitudes,
                                             std::span<const sample> pulse) const;
    [[nodiscard]] std::int64_t first_reaching(std::int64_t first_chip) const
    {
        return first_chip + lead_rows() + 1 - pulse_rows_;
    }
    [[nodiscard]] std::int64_t end_reaching(std::int64_t end_chip) const
    {
        return end_chip + lead_rows();
    }

    /// The rows that hold the whole pulses of these chips.
    [[nodiscard]] std::pair<std::int64_t, std::int64_t> rows_around(std::int64_t first_chip,
                                                                    std::int64_t end_chip) const
    {
        return {first_chip - lead_rows(), end_chip - lead_rows() + pulse_rows_ - 1};
    }
    /// From such rows, each chip's amplitude as the matched filter sees it.
    [[nodiscard]] std::vector<sample> match(std::span<const sample> rows,
                                            std::span<const sample> pulse) const;

private:
    double sample_rate_hz_;
    double chip_rate_hz_;
    double tap_rate_hz_;
    double reach_hz_;
    std::int64_t row_taps_;
    std::int64_t pulse_rows_;
    dsp::interpolator interpolator_;
};

} // namespace gr::uwbphy::conformance
