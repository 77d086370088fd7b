#pragma once

#include "dsp/interpolator.h"
#include "dsp/spatial_null.h"
#include "sync/cfar_detector.h"
#include "sync/despreader.h"
#include "sync/preamble.h"
#include "sync/symbol_folder.h"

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

/// Detects a repeating preamble: a serial search in time, parallel over code phase and carrier
/// offset (Polydoros and Weber, IEEE Trans. Commun. 32, 1984).
///
/// Dwells stand on a grid of absolute sample indices, close enough that one falls wholly inside the
/// shortest SYNC field. A dwell is M symbols of N lags, filtered for the pulse, at about a lag a
/// chip. For each carrier offset, a symbol_folder adds the symbols coherently. That fold z is
/// despread with the code c, y(k) = Σₙ c(n) z(n + k), and a cfar_detector tests |y|².
///
/// Where even the weakest frame raises the energy of its fold, the offsets whose folds are no
/// stronger than noise are not despread. Where interference has taken the middle of the band, what
/// is left can cancel at a lag a chip, so the lags between are tried too.
///
/// An array's antennas add their |y|², each over its own noise. If that finds nothing and they have
/// interference in common, which also makes them count as fewer, they are tried behind a
/// spatial_null.
class preamble_search
{
public:
    using result = dwell_result<detection>;

    preamble_search(const preamble& wanted, double sample_rate_hz, double max_ppm,
                    std::size_t antennas = 1);

    [[nodiscard]] int dwell_symbols() const { return dwell_symbols_; }
    [[nodiscard]] double cfo_spacing_hz() const { return cfo_spacing_hz_; }
    /// The distance between dwells.
    [[nodiscard]] std::int64_t stride_samples() const { return stride_samples_; }
    [[nodiscard]] std::int64_t dwell_samples() const
    {
        return static_cast<std::int64_t>(dwell_symbols_ * symbol_samples_);
    }
    /// How far past its start a dwell reads, at the most.
    [[nodiscard]] std::int64_t reach_samples() const;

    [[nodiscard]] result dwell(dsp::sample_window& stream, std::int64_t start);

private:
    struct decision {
        result seen;
        bool fills_dwell = false; ///< the preamble is there from the dwell's start
    };

    struct antenna_dwell {
        symbol_folder symbols;
        float weight = 1; ///< on its powers; 0 if it has none
    };

    void take_symbols(dsp::sample_window& stream, sample_time start,
                      std::span<const std::byte> upcoming, std::span<sample> symbols);
    /// Those of all antennas, behind `null` if there is one.
    void take_dwell(dsp::sample_window& stream, sample_time start, bool fetches_next,
                    const dsp::spatial_null* null = nullptr);
    void weigh_antennas();
    [[nodiscard]] decision look(dsp::sample_window& stream, sample_time start, bool fetches_next);
    [[nodiscard]] decision detect(sample_time start, double open_share);
    [[nodiscard]] double cfo_hz_of(double hypothesis) const;
    /// Fills powers_ from the dwell's first `symbols`, and returns their sum.
    double despread_at(std::size_t hypothesis, int symbols);
    [[nodiscard]] bool has_pulses() const;
    [[nodiscard]] double energy_around(std::size_t hypothesis, std::size_t lag, std::size_t lags,
                                       int symbols);

    double least_significance_;
    int dwell_symbols_;
    int lags_per_chip_;
    double lag_rate_hz_;
    double samples_per_lag_;
    despreader despreader_;
    double symbol_samples_;
    std::int64_t stride_samples_;
    double cfo_spacing_hz_;
    std::size_t hypotheses_;
    dsp::interpolator pulse_filter_;
    std::optional<double> least_excess_; ///< of a fold over noise's, to be despread
    std::vector<antenna_dwell> antennas_;
    double heard_antennas_ = 1;
    double coherence_ = 0; ///< of their noises
    volk::vector<sample> fold_;
    volk::vector<sample> response_;
    volk::vector<float> powers_;
    std::vector<double> totals_; ///< each fold's energy, on any one scale
    cfar_detector cfar_;
};

} // namespace gr::uwbphy::sync
