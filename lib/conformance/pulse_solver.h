#pragma once

#include "conformance/chip_grid.h"

namespace gr::uwbphy::conformance {

struct solved_pulse {
    std::vector<sample> taps;
    double residual_power = 0; ///< of a tap of the rows
    /// The variance of a tap of the pulse, over that power.
    double noise_gain = 0;
};

/// The least-squares pulse for rows of known chips. The taps at one place in their rows do not mix
/// with the others, so all share one small system: the chips' correlation.
class pulse_solver
{
public:
    /// `grid` must outlive the solver.
    explicit pulse_solver(const chip_grid& grid);

    /// `amplitudes` are as for chip_grid::render().
    void add(std::span<const sample> rows, std::span<const sample> amplitudes);
    /// Its taps are empty if no pulse was added.
    [[nodiscard]] solved_pulse solve() const;

private:
    void add_correlation(std::span<const sample> amplitudes);

    const chip_grid& grid_;
    std::vector<std::complex<double>> correlation_; ///< by rows; only the upper triangle is kept
    std::vector<std::complex<double>> despread_;
    double energy_ = 0;
    std::int64_t taps_ = 0;
};

} // namespace gr::uwbphy::conformance
