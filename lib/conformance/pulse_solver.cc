#include "conformance/pulse_solver.h"

#include "dsp/vector_ops.h"
#include "kernels/kernels.h"

#include <algorithm>

namespace gr::uwbphy::conformance {
namespace {

using precise = std::complex<double>;

/// Solves with a positive definite matrix A, as A = Uᴴ U.
class cholesky
{
public:
    /// Reads the upper triangle. A small ridge keeps what the chips do not excite at zero.
    cholesky(std::vector<precise> matrix, std::int64_t size)
        : size_(size), upper_(std::move(matrix))
    {
        const double ridge = 1e-6 * at(0, 0).real();
        for (std::int64_t row = 0; row < size; ++row) {
            for (std::int64_t above = 0; above < row; ++above)
                for (std::int64_t column = row; column < size; ++column)
                    at(row, column) -= std::conj(at(above, row)) * at(above, column);
            const double pivot = std::sqrt(std::max(at(row, row).real(), 0.0) + ridge);
            for (std::int64_t column = row + 1; column < size; ++column)
                at(row, column) /= pivot;
            at(row, row) = pivot;
        }
    }

    [[nodiscard]] std::vector<precise> solve(std::vector<precise> values) const
    {
        for (std::int64_t row = 0; row < size_; ++row) {
            for (std::int64_t above = 0; above < row; ++above)
                values[row] -= std::conj(upper_[above * size_ + row]) * values[above];
            values[row] /= upper_[row * size_ + row].real();
        }
        for (std::int64_t row = size_ - 1; row >= 0; --row) {
            for (std::int64_t column = row + 1; column < size_; ++column)
                values[row] -= upper_[row * size_ + column] * values[column];
            values[row] /= upper_[row * size_ + row].real();
        }
        return values;
    }

private:
    precise& at(std::int64_t row, std::int64_t column) { return upper_[row * size_ + column]; }

    std::int64_t size_;
    std::vector<precise> upper_;
};

} // namespace

pulse_solver::pulse_solver(const chip_grid& grid)
    : grid_(grid), correlation_(grid.pulse_rows() * grid.pulse_rows()), despread_(grid.pulse_taps())
{
}

void pulse_solver::add(std::span<const sample> rows, std::span<const sample> amplitudes)
{
    const std::int64_t margin = grid_.pulse_taps() - grid_.row_taps();
    std::vector<sample> padded(rows.size() + 2 * margin);
    std::copy(rows.begin(), rows.end(), padded.begin() + margin);
    std::vector<sample> sum(grid_.pulse_taps());
    for (std::int64_t n = 0; n < std::ssize(amplitudes); ++n)
        if (amplitudes[n] != sample{})
            kernels::add_scaled(&padded[n * grid_.row_taps()], std::conj(amplitudes[n]), sum);
    for (std::size_t tap = 0; tap < sum.size(); ++tap)
        despread_[tap] += sum[tap];
    add_correlation(amplitudes);
    energy_ += dsp::energy(rows);
    taps_ += std::ssize(rows);
}

/// A step down a diagonal takes one chip in at the start, and drops one at the end.
void pulse_solver::add_correlation(std::span<const sample> amplitudes)
{
    const std::int64_t size = grid_.pulse_rows();
    const std::span own = amplitudes.subspan(size - 1);
    const auto product = [&](std::int64_t index, std::int64_t lag) {
        return precise{std::conj(amplitudes[index]) * amplitudes[index - lag]};
    };
    for (std::int64_t lag = 0; lag < size; ++lag) {
        precise sum = dsp::correlate(own.data() - lag, own);
        correlation_[lag] += sum;
        for (std::int64_t row = 1; row + lag < size; ++row) {
            sum += product(size - 1 - row, lag) - product(std::ssize(amplitudes) - row, lag);
            correlation_[row * size + row + lag] += sum;
        }
    }
}

solved_pulse pulse_solver::solve() const
{
    if (correlation_.front().real() <= 0)
        return {};
    const std::int64_t size = grid_.pulse_rows();
    const cholesky system{correlation_, size};
    solved_pulse solved{std::vector<sample>(grid_.pulse_taps())};
    double explained = 0;
    std::vector<precise> column(size);
    for (std::int64_t place = 0; place < grid_.row_taps(); ++place) {
        for (std::int64_t row = 0; row < size; ++row)
            column[row] = despread_[row * grid_.row_taps() + place];
        const std::vector<precise> taps = system.solve(column);
        for (std::int64_t row = 0; row < size; ++row) {
            solved.taps[row * grid_.row_taps() + place] = taps[row];
            explained += (std::conj(taps[row]) * column[row]).real();
        }
    }
    constexpr double rounding_share = 1e-7;
    solved.residual_power =
        std::max(energy_ - explained, rounding_share * energy_) / static_cast<double>(taps_);
    std::vector<precise> unit(size);
    unit[grid_.lead_rows()] = 1;
    solved.noise_gain = system.solve(unit)[grid_.lead_rows()].real();
    return solved;
}

} // namespace gr::uwbphy::conformance
