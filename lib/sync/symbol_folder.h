#pragma once

#include "kernels/kernels.h"

#include <volk/volk_alloc.hh>

#include <optional>
#include <vector>

namespace gr::uwbphy::sync {

/// Adds the M symbols of a dwell coherently, for each of an odd number of trial carrier offsets
/// that are evenly spaced around zero. For an offset f, in cycles a lag, with the drift d of the
/// chips that goes with it, the fold of N lags is
///
///   z(k) = Σₘ x(k + m N (1 − d)) exp(−2πj f (k + m N)) / M,
///
/// where m counts from the dwell's middle. If the chips drift by less than half a lag, which is the
/// usual case, the folds of two offsets and their opposites come from one pass over the symbols.
class symbol_folder
{
public:
    struct plan {
        std::size_t lags;
        int symbols;
        std::size_t hypotheses;
        double step_rad_per_lag; ///< of the carrier, from one hypothesis to the next
        double step_drift;       ///< the same of the chips
        double most_drift;
    };

    explicit symbol_folder(const plan& wanted);

    /// A dwell has so many lags more at each end.
    [[nodiscard]] std::size_t margin_lags() const { return margin_lags_; }
    /// To be filled with the next dwell. Folds of the last one are forgotten.
    [[nodiscard]] std::span<sample> next_dwell();
    [[nodiscard]] std::span<const sample> dwell() const { return dwell_; }

    /// The hypothesis at this place in the order that shares the most work.
    [[nodiscard]] std::size_t hypothesis_at(std::size_t place) const;
    /// Of the dwell's first `symbols`.
    void fold(std::size_t hypothesis, int symbols, std::span<sample> out);
    /// Adds `weight` times each fold's energy over that of noise, less 1. It takes the symbols'
    /// products with one another, and folds nothing.
    void add_excesses(double weight, std::span<double> totals);

private:
    plan plan_;
    std::size_t margin_lags_;
    volk::vector<sample> dwell_;
    std::vector<kernels::turned_tap> symbol_turns_; ///< for each hypothesis, one for each symbol
    std::vector<sample> pair_turns_;    ///< for each offset from zero on, as fold_four_ways() takes
    std::vector<sample> product_turns_; ///< for each hypothesis, one for each distance of symbols
    std::vector<sample> lag_turns_;     ///< and one for each lag
    std::vector<sample> products_;
    volk::vector<sample> four_folds_;
    std::optional<std::size_t> folded_pass_; ///< that has filled them
};

} // namespace gr::uwbphy::sync
