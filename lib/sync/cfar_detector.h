#pragma once

#include <gnuradio/uwbphy/core/samples.h>

#include <optional>
#include <vector>

namespace gr::uwbphy::sync {

/// What a search has seen in one dwell.
template <typename Detection>
struct dwell_result {
    std::optional<Detection> found = {};
    bool repeats = false;    ///< something has the preamble's period, whatever its code
    bool has_pulses = false; ///< the samples are far peakier than noise
};

/// The t at which Q(t), the upper tail of a normal variable, is `probability`, below 0.1.
[[nodiscard]] double normal_threshold(double probability);

/// A cell-averaging CFAR detector on a despread symbol (Finn and Johnson, RCA Review 29, 1968).
///
/// Multipath spreads a pulse over lags, so the cells are windows of w = 1, 2, 4, … 64 lags, and the
/// other lags are the reference. Under noise a window's mean power over theirs, r, is nearly a
/// gamma variable of order w, whatever the level. Its cube root is nearly normal (Wilson and
/// Hilferty, Proc. Natl. Acad. Sci. 17, 1931), so one threshold serves all widths:
///
///   z = (∛r − 1 + 1 / 9w) √(9w), and P(z > t) ≈ Q(t) in each cell.
class cfar_detector
{
public:
    struct window {
        double significance = 0; ///< z
        double energy = 0;       ///< over the noise
        double noise_per_lag = 0;
        std::size_t lags = 1;
        std::size_t first_lag = 0;
    };

    /// The most significant window; none that is below `least_significance`. `total` is the
    /// energy of the response. Noise that fills only a share of the band has that many independent
    /// values in each lag.
    [[nodiscard]] window detect(std::span<const sample> response, double total,
                                double least_significance, double open_share = 1);
    /// The same for the sum of the powers at so many antennas, whose noises are equal.
    [[nodiscard]] window detect(std::span<const float> powers, double total,
                                double least_significance, double open_share, double antennas);

private:
    std::vector<float> powers_;
    std::vector<float> sums_;
};

/// Detects sparse pulses on a grid of `spacing` lags, by folding the powers of whole slots. If
/// there are any, it gives each slot's power at their place.
[[nodiscard]] std::optional<std::vector<float>> find_pulse_train(std::span<const float> powers,
                                                                 std::size_t spacing);

} // namespace gr::uwbphy::sync
