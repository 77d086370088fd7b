#include "dsp/impulses.h"

#include "dsp/vector_ops.h"
#include "kernels/kernels.h"

#include <algorithm>
#include <array>

namespace gr::uwbphy::dsp {

bool limit_outliers(std::span<sample> samples, std::size_t part_samples)
{
    constexpr std::size_t most_parts = 128;
    constexpr double most_over_quartile = 2; // chosen: far beyond noise, and costs 8 parts 0.5 dB
    const std::size_t parts = std::min(samples.size() / part_samples, most_parts);
    if (parts < 4)
        return false;
    std::array<double, most_parts> energies; // NOLINT(*-member-init): only `parts` are used
    for (std::size_t part = 0; part < parts; ++part)
        energies[part] = energy(samples.subspan(part * part_samples, part_samples));
    const auto [least, most] = std::minmax_element(energies.data(), energies.data() + parts);
    if (*most <= most_over_quartile * *least)
        return false;

    std::array sorted = energies;
    double* quartile = &sorted[parts - 1 - parts / 4];
    std::nth_element(sorted.data(), quartile, sorted.data() + parts);
    const double limit = most_over_quartile * *quartile;
    for (std::size_t part = 0; part < parts; ++part)
        if (energies[part] > limit)
            scale(samples.subspan(part * part_samples, part_samples),
                  std::sqrt(limit / energies[part]));
    return *most > limit;
}

double highest_cell_power(std::span<const sample> samples)
{
    return kernels::highest_energy(samples, impulse_cell_samples) / double{impulse_cell_samples};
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

} // namespace gr::uwbphy::dsp
