#include "dsp/impulses.h"

#include "dsp/vector_ops.h"
#include "kernels/kernels.h"

#include <algorithm>
#include <array>

namespace gr::uwbphy::dsp {

double highest_cell_power(std::span<const sample> samples)
{
    return kernels::highest_energy(samples, impulse_cell_samples) / double{impulse_cell_samples};
}

bool has_cell_above(std::span<const sample> samples, double most_power)
{
    constexpr std::size_t cells = 4;
    return kernels::highest_energy(samples, cells * impulse_cell_samples) >
               most_power * impulse_cell_samples &&
           highest_cell_power(samples) > most_power;
}

void blank_cells_above(std::span<sample> samples, double most_power)
{
    for (std::size_t first = 0; first < samples.size(); first += impulse_cell_samples) {
        const std::span cell =
            samples.subspan(first, std::min(impulse_cell_samples, samples.size() - first));
        if (highest_cell_power(cell) > most_power)
            zero(cell);
    }
}

void blank_outliers(std::span<sample> samples, std::size_t part_samples)
{
    // A burst that straddles two cells has half of its energy in each, and noise adds to that.
    constexpr double most_over_quartile = 4;
    std::array<double, 32> storage{};
    part_samples *= 1 + samples.size() / (part_samples * (storage.size() + 1));
    const std::span highest = std::span{storage}.first(samples.size() / part_samples);
    if (highest.size() < 4)
        return;
    for (std::size_t part = 0; part < highest.size(); ++part)
        highest[part] = highest_cell_power(samples.subspan(
            part * part_samples, part + 1 < highest.size() ? part_samples : std::dynamic_extent));
    // An impulse that straddles two parts counts only in one of them.
    const std::size_t top = std::ranges::max_element(highest) - highest.begin();
    const std::size_t spill = std::min(3 * impulse_cell_samples, part_samples / 2);
    if (highest[top] > most_over_quartile * std::ranges::min(highest)) {
        if (top > 0)
            highest[top - 1] =
                highest_cell_power(samples.subspan((top - 1) * part_samples, part_samples - spill));
        if (top + 1 < highest.size())
            highest[top + 1] = highest_cell_power(
                samples.subspan((top + 1) * part_samples + spill, part_samples - spill));
    }
    const auto quartile = highest.end() - 1 - std::ssize(highest) / 4;
    std::ranges::nth_element(highest, quartile);
    const double most_power = most_over_quartile * *quartile;
    if (most_power > 0 && *std::max_element(quartile, highest.end()) > most_power)
        blank_cells_above(samples, most_power);
}

} // namespace gr::uwbphy::dsp
