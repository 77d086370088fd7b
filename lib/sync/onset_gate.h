#pragma once

#include "dsp/sample_window.h"
#include "dsp/vector_ops.h"

#include <array>

namespace gr::uwbphy::sync {

/// Tells where the power steps up, for searches that cost too much to run everywhere.
class onset_gate
{
public:
    explicit onset_gate(std::int64_t cell_samples) : cell_samples_(cell_samples) {}

    [[nodiscard]] std::int64_t cell_samples() const { return cell_samples_; }
    /// How far before a cell it reads.
    [[nodiscard]] std::int64_t lead_samples() const { return 2 * cell_samples_; }
    /// For when the samples have changed.
    void forget() { next_start_.reset(); }

    /// Whether the cell from `start` on has clearly more energy than the last but one.
    [[nodiscard]] bool rises_at(dsp::sample_window& stream, std::int64_t start)
    {
        const auto energy_at = [&](std::int64_t first) {
            return dsp::energy(stream.read(first, cell_samples_));
        };
        if (next_start_ != start)
            earlier_ = {energy_at(start - lead_samples()), energy_at(start - cell_samples_)};
        next_start_ = start + cell_samples_;
        constexpr double least_deviations = 3.2;
        const double least_ratio =
            1 + least_deviations * std::sqrt(2 / static_cast<double>(cell_samples_));
        const double before = earlier_[0];
        earlier_ = {earlier_[1], energy_at(start)};
        return earlier_[1] > least_ratio * before;
    }

private:
    std::int64_t cell_samples_;
    std::optional<std::int64_t> next_start_;
    std::array<double, 2> earlier_{};
};

} // namespace gr::uwbphy::sync
