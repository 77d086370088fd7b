#include "dsp/tones.h"

#include "core/units.h"
#include "dsp/vector_ops.h"
#include "kernels/kernels.h"

#include <Eigen/LU>
#include <volk/volk.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <optional>

namespace gr::uwbphy::dsp {
namespace {

/// The power above which a sample is an impulse, and no part of the signal; none if none is.
std::optional<float> outlier_power(std::span<const sample> block)
{
    constexpr float outlier_ratio = 1e4;
    std::array<float, 31> powers{};
    for (std::size_t n = 0; n < powers.size(); ++n)
        powers[n] = std::norm(block[n * block.size() / powers.size()]);
    auto* const median = powers.begin() + powers.size() / 2;
    std::nth_element(powers.begin(), median, powers.end());
    const float limit = outlier_ratio * *median;
    if (limit > 0 && energy(block) > 2 * static_cast<double>(block.size()) * *median + limit)
        return limit;
    return std::nullopt;
}

using direction_list = std::vector<volk::vector<sample>>;

volk::vector<sample> tone_of(std::size_t size, double rad_per_sample)
{
    volk::vector<sample> steady(size, 1);
    kernels::rotate(steady, 0, rad_per_sample);
    return steady;
}

void project_out(std::span<const volk::vector<sample>> directions, std::span<sample> block)
{
    for (const volk::vector<sample>& direction : directions)
        kernels::add_scaled(direction.data(), -correlate(block.data(), direction), block);
}

/// By Gram and Schmidt's method. One that the others span already is left out.
void add_direction(volk::vector<sample> direction, direction_list& directions)
{
    const double energy_before = energy(direction);
    project_out(directions, direction);
    const double energy_left = energy(direction);
    if (energy_left <= 1e-6 * energy_before)
        return;
    if (energy_left < energy_before / 2)
        project_out(directions, direction); // once more, for the rounding of the first pass
    scale(direction, 1 / std::sqrt(energy(direction)));
    directions.push_back(std::move(direction));
}

std::span<const kernels::factored_tone> pair_from(std::span<const kernels::factored_tone> tones,
                                                  std::size_t first)
{
    return tones.subspan(first, std::min<std::size_t>(tones.size() - first, 2));
}

constexpr float hann_noise_bins = 1.5;  ///< the window's noise bandwidth
constexpr std::ptrdiff_t line_bins = 6; ///< on each side, for a line's modulation

} // namespace

std::vector<placed_sample> take_out_spikes(std::span<sample> block)
{
    constexpr std::size_t most_spikes = 32;
    std::vector<placed_sample> spikes;
    const std::optional<float> limit = outlier_power(block);
    for (std::size_t n = 0; limit && n < block.size(); ++n) {
        if (std::norm(block[n]) <= *limit)
            continue;
        if (spikes.size() == most_spikes)
            return {};
        spikes.push_back({n, block[n]});
    }
    for (const placed_sample& spike : spikes)
        block[spike.place] = 0;
    return spikes;
}

void tone_remover::add_tone(double rad_per_sample)
{
    rad_per_sample_.push_back(rad_per_sample);
    volk::vector<sample> steady = tone_of(block_size_, rad_per_sample);
    volk::vector<sample> sloping = steady;
    const auto size = static_cast<int>(block_size_); // whose conversion to float has SIMD
    for (int n = 0; n < size; ++n)
        sloping[n] *= static_cast<float>(n) - static_cast<float>(size) / 2;
    add_direction(std::move(steady), directions_);
    add_direction(std::move(sloping), directions_);
}

void tone_remover::remove_from(std::span<sample> block) const
{
    if (block.size() == block_size_)
        return project_out(directions_, block);
    tone_remover resized{block.size()};
    for (const double tone : rad_per_sample_)
        resized.add_tone(tone);
    project_out(resized.directions_, block);
}

double tone_remover::unsteady_power(std::span<const sample> left) const
{
    constexpr double beyond_chance = 30; // chosen: a preamble's lines stay below it
    if (left.size() != block_size_)
        return 0;
    const std::size_t size = block_size_ / 8;
    double highest = 0;
    for (const std::size_t first : {std::size_t{0}, block_size_ - size}) {
        const double along =
            8 *
            std::norm(correlate(&left[first], std::span{directions_.front()}.subspan(first, size)));
        if (along > beyond_chance * mean_power(left.subspan(first, size)))
            highest = std::max(highest, along / static_cast<double>(size));
    }
    return highest;
}

std::optional<steady_tone_remover>
steady_tone_remover::in_place_of(const tone_remover& exact, std::span<sample> raw,
                                 std::size_t run_samples, double left_power, double noise_power)
{
    constexpr double harmless_share = 0.01; // of the noise, or 0.04 dB
    // Chosen: a change by this share of the noise's power is 14 deviations in a run of 1024
    // samples.
    constexpr double tolerated_share = 0.1;
    if (exact.tones() == 0 || exact.tones() > most_tones)
        return std::nullopt;
    steady_tone_remover quick;
    const std::size_t tones = exact.tones();
    for (const double rad_per_sample : exact.rad_per_sample()) {
        kernels::factored_tone& tone = quick.tones_.emplace_back();
        tone.within.fill(1 / std::sqrt(static_cast<float>(run_samples)));
        const double middle_rad =
            rad_per_sample * static_cast<double>(run_samples - kernels::tone_row_samples) / 2;
        kernels::rotate(tone.within, middle_rad, rad_per_sample);
        tone.rows.assign(run_samples / kernels::tone_row_samples / 2, 1);
        kernels::rotate(tone.rows, -middle_rad, rad_per_sample * kernels::tone_row_samples);
    }
    // The tones are not quite orthogonal, so their amplitudes solve the normal equations.
    Eigen::Matrix4cf gram = Eigen::Matrix4cf::Identity();
    for (std::size_t column = 0; column < tones; ++column) {
        const tone_values overlaps =
            quick.correlations_of(tone_of(run_samples, exact.rad_per_sample()[column]).data());
        for (std::size_t row = 0; row < tones; ++row)
            gram.col(static_cast<int>(column)).data()[row] =
                overlaps.at(row) / std::sqrt(static_cast<float>(run_samples));
    }
    constexpr float least_determinant = 0.02F; // chosen: closer tones would magnify the rounding
    if (!(gram.determinant().real() > least_determinant))
        return std::nullopt;
    Eigen::Matrix4cf::Map(quick.inverse_gram_.front().data()) = gram.inverse().transpose();
    std::ranges::transform(quick.correlations_of(raw.data()), quick.sizes_.begin(),
                           [](sample each) { return std::abs(each); });
    quick.tolerance_ = static_cast<float>(
        std::sqrt(tolerated_share * noise_power * static_cast<double>(run_samples)));
    for (std::size_t first = 0; first < raw.size(); first += run_samples)
        if (!quick.remove_from(raw.subspan(first, run_samples)))
            return std::nullopt;
    if (mean_power(raw) > left_power + harmless_share * noise_power)
        return std::nullopt;
    return quick;
}

steady_tone_remover::tone_values steady_tone_remover::correlations_of(const sample* run) const
{
    tone_values along{};
    for (std::size_t n = 0; n < tones_.size(); n += 2)
        kernels::correlate_tones(run, pair_from(tones_, n), &along.at(n));
    return along;
}

bool steady_tone_remover::remove_from(std::span<sample> run) const
{
    const tone_values along = correlations_of(run.data());
    tone_values amplitudes{};
    for (std::size_t n = 0; n < tones_.size(); ++n) {
        if (std::abs(std::sqrt(std::norm(along.at(n))) - sizes_.at(n)) > tolerance_)
            return false;
        for (std::size_t other = 0; other < tones_.size(); ++other)
            amplitudes.at(n) -= kernels::product(inverse_gram_.at(n).at(other), along.at(other));
    }
    for (std::size_t n = 0; n < tones_.size(); n += 2)
        kernels::add_tones(run.data(), pair_from(tones_, n), &amplitudes.at(n));
    return true;
}

tone_finder::tone_finder(std::size_t block_size, double least_ratio, bool skips_bands)
    : least_ratio_(least_ratio),
      skips_bands_(skips_bands),
      transform_(block_size),
      powers_(block_size)
{
    const auto size = static_cast<double>(block_size);
    for (std::size_t n = 0; n < block_size; ++n)
        hann_window_.emplace_back(
            static_cast<float>((1 - std::cos(two_pi * static_cast<double>(n) / size)) / size));
}

double tone_finder::power_near(std::size_t bin, std::ptrdiff_t offset) const
{
    return powers_[(bin + offset) & (powers_.size() - 1)];
}

bool tone_finder::stands_out(std::size_t bin) const
{
    constexpr int own_bins = 3;
    constexpr int neighbour_bins = 128;
    double neighbours = 0;
    for (int offset = own_bins + 1; offset <= own_bins + neighbour_bins; ++offset)
        neighbours += power_near(bin, offset) + power_near(bin, -offset);
    // A band that is far narrower than those neighbours shows in the median of the nearest ones.
    constexpr int nearest_bins = 16;
    std::array<double, 2 * nearest_bins> nearest{};
    for (int n = 0; n < nearest_bins; ++n) {
        nearest[n] = power_near(bin, own_bins + n);
        nearest[nearest_bins + n] = power_near(bin, -own_bins - n);
    }
    std::ranges::nth_element(nearest, nearest.begin() + nearest_bins);
    constexpr double least_over_nearest = 20;
    return powers_[bin] > least_ratio_ * neighbours / (2 * neighbour_bins) &&
           (!skips_bands_ || powers_[bin] > least_over_nearest * nearest[nearest_bins]);
}

double tone_finder::rad_per_sample_at(std::size_t bin) const
{
    // Exact for one tone under a Hann window.
    const double below = std::sqrt(power_near(bin, -1));
    const double above = std::sqrt(power_near(bin, 1));
    const double offset = 2 * (above - below) / (below + 2 * std::sqrt(power_near(bin, 0)) + above);
    return two_pi * (static_cast<double>(bin) + offset) / static_cast<double>(powers_.size());
}

void tone_finder::measure_powers(std::span<const sample> block)
{
    kernels::weigh(block.data(), hann_window_, transform_.input().data());
    powers_of(transform_.run(), powers_.data());
}

double tone_finder::power_around(std::size_t bin, std::ptrdiff_t reach) const
{
    double sum = 0;
    for (std::ptrdiff_t offset = -reach; offset <= reach; ++offset)
        sum += power_near(bin, offset);
    return sum;
}

/// A steady tone leaves nothing at its place but noise, and the error of its frequency.
bool tone_finder::is_modulated(std::size_t bin, double removed_power) const
{
    constexpr double least_share = 1e-4; // chosen, as the next
    constexpr double noise_share = 0.15;
    const double left = power_around(bin, line_bins) / hann_noise_bins;
    std::vector<float> bands = spectrum(16);
    std::ranges::nth_element(bands, bands.begin() + 8);
    return left > least_share * removed_power && left > noise_share * bands[8];
}

std::vector<float> tone_finder::spectrum(std::size_t bins) const
{
    const std::size_t width = powers_.size() / bins;
    std::vector<float> sums(bins);
    for (std::size_t bin = 0; bin < bins; ++bin)
        sums[bin] = std::reduce(&powers_[bin * width], &powers_[bin * width] + width) *
                    (static_cast<float>(bins) / hann_noise_bins);
    return sums;
}

tone_remover tone_finder::find(std::span<sample> block)
{
    constexpr std::size_t most_tones = 32;
    constexpr float dynamic_range = 1e-9F; // below it lies only rounding
    tone_remover remover{block.size()};
    float weakest_power = 0;
    strongest_.reset();
    // One such sample fills the whole spectrum, and would hide every tone.
    if (const std::optional<float> limit = outlier_power(block))
        std::replace_if(
            block.begin(), block.end(), [&](sample value) { return std::norm(value) > *limit; },
            sample{});
    measure_powers(block);
    while (remover.tones() < most_tones) {
        std::uint32_t bin = 0;
        volk_32f_index_max_32u_u(&bin, powers_.data(), powers_.size());
        if (powers_[bin] <= weakest_power || !stands_out(bin))
            break;
        weakest_power = std::max(weakest_power, powers_[bin] * dynamic_range);
        const tone found{power_around(bin, 1) / hann_noise_bins,
                         std::remainder(rad_per_sample_at(bin) / two_pi, 1)};
        tone_remover wider = remover;
        wider.add_tone(rad_per_sample_at(bin));
        wider.remove_from(block);
        measure_powers(block);
        if (skips_bands_ && is_modulated(bin, found.power)) {
            // Two steady tones can lie that close, as DC and a spur do.
            std::ptrdiff_t offset = 0;
            for (std::ptrdiff_t each = -line_bins; each <= line_bins; ++each)
                offset = power_near(bin, each) > power_near(bin, offset) ? each : offset;
            wider.add_tone(rad_per_sample_at((bin + offset) & (powers_.size() - 1)));
            wider.remove_from(block);
            measure_powers(block);
            if (is_modulated(bin, found.power))
                break;
        }
        remover = std::move(wider);
        if (!strongest_ && bin > 1 && bin + 1 < powers_.size())
            strongest_ = found;
    }
    return remover;
}

} // namespace gr::uwbphy::dsp
