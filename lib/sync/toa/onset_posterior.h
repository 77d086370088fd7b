#pragma once

#include "sync/toa/path_model.h"

namespace gr::uwbphy::sync {

/// The posterior of the first path's delay, from the taps around the leading edge.
///
/// The taps x are a first path α a(τ), echoes from a later delay t on, and white noise of unit
/// variance. The echoes are diffuse: independent complex Gaussian paths on a grid of a quarter tap,
/// whose power γ per tap decays slowly. With the noise they have the covariance
/// Cₜ = I + Σ_{k ≥ t} γₖ aₖ aₖᴴ. The first path's amplitude has Nakagami's distribution with m = 2
/// and the mean power 2 P, so with n = aᴴ Cₜ⁻¹ x and q = aᴴ Cₜ⁻¹ a,
///
///   p(x | τ, t, γ) ∝ exp(−xᴴ Cₜ⁻¹ x + u) (1 + u) / (|Cₜ| (1 + P q)²),  u = P |n|² / (1 + P q).
///
/// The gap t − τ is exponential, as between the rays of a Saleh-Valenzuela model. A first path with
/// a long gap behind it is thus timed at its Cramér-Rao bound, and one among dense echoes by where
/// they begin. The sum over τ, t and γ gives the mean and the variance (Kay, "Fundamentals of
/// Statistical Signal Processing: Estimation Theory", 1993, on the MMSE estimator).
///
/// Each step from t + 1 to t adds one path to C. By the Sherman-Morrison formula, it changes every
/// n by a multiple of that path's own, and those multiples do not depend on x. So they are tabled,
/// and all pairs of τ and t cost as much as one back substitution.
class onset_table
{
public:
    static constexpr std::int64_t window_taps = 24;
    static constexpr std::int64_t edge_tap =
        14; ///< where in the window the leading edge should lie
    static constexpr std::int64_t reach_taps = 6; ///< of the delays, on each side of it
    using window = std::array<sample, window_taps>;

    /// There is one table for each `level` of a geometric grid of γ. This is that γ, at the edge.
    [[nodiscard]] static double echo_power(int level);

    onset_table(const path_model& model, int level);

    /// Sums of the posterior, and of what is to be averaged over it.
    struct moments {
        double scale_nats = -std::numeric_limits<double>::infinity(); ///< the log of their unit
        double weight = 0;
        double taps = 0;
        double squared_taps = 0;
        double crowded = 0; ///< the weight of gaps under a tap

        void add(double nats, double tap, double variance, bool is_crowded);
    };
    /// Adds all hypotheses of its level. Returns about the log of the likeliest.
    double add_to(moments& sums, const window& taps) const;

private:
    static constexpr std::int64_t delays_per_tap = 4;
    static constexpr std::int64_t delays = 2 * reach_taps * delays_per_tap;

    /// For one onset t of the echoes. The arrays are by τ, and end before t.
    struct onset {
        double log_determinant = 0;
        float own_share = 0; ///< of the last delay's |n|², when that joins the echoes
        std::array<sample, delays> step = {}; ///< that delay's n, times this, is added to each n
        std::array<float, delays> inverse_q = {};
        std::array<float, delays> gain = {};   ///< P / (1 + P q)
        std::array<float, delays> offset = {}; ///< the log of the gap's prior over (1 + P q)²
    };

    [[nodiscard]] static double tap_of(double delay);
    [[nodiscard]] static double gap_nats(std::int64_t first, std::int64_t end);
    double add_onset(moments& sums, std::int64_t end, std::span<const float> powers,
                     double base_nats) const;

    double first_power_;                       ///< P
    std::array<window, window_taps> whitener_; ///< conjugate rows, for Cₜ at the latest t
    std::array<window, delays> paths_;         ///< whitened by that
    std::array<onset, delays> onsets_;         ///< for t = 1, 2, …
};

struct onset_estimate {
    double tap;
    double variance;
    double crowding; ///< the probability that the next path follows within a tap
};

/// `edge` is the index at which the response rises. No path that matters has more than `top_power`.
[[nodiscard]] onset_estimate estimate_onset(const path_model& model,
                                            std::span<const sample> response, std::int64_t edge,
                                            double noise, double top_power);

} // namespace gr::uwbphy::sync
