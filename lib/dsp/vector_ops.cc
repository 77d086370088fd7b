#include "dsp/vector_ops.h"

#include "kernels/kernels.h"

#include <volk/volk.h>

#include <Eigen/Core>

#include <algorithm>
#include <array>
#include <numbers>
#include <vector>

namespace gr::uwbphy::dsp {

sample correlate(const sample* samples, std::span<const sample> pattern)
{
    return kernels::correlate(samples, pattern);
}

double correlate(const float* values, std::span<const float> pattern)
{
    float sum = 0;
    volk_32f_x2_dot_prod_32f_u(&sum, values, pattern.data(), pattern.size());
    return sum;
}

double energy(std::span<const sample> samples)
{
    return kernels::highest_energy(samples, samples.size());
}

double mean_power(std::span<const sample> samples)
{
    return energy(samples) / static_cast<double>(samples.size());
}

void powers_of(std::span<const sample> samples, float* powers)
{
    volk_32fc_magnitude_squared_32f_u(powers, samples.data(), samples.size());
}

std::int64_t strongest(std::span<const sample> samples)
{
    // The highest power in each piece vectorises, and a search for its index does not.
    constexpr std::size_t piece_samples = 64;
    std::array<float, piece_samples> powers{};
    float highest = -1;
    std::int64_t index = 0;
    for (std::size_t first = 0; first < samples.size(); first += piece_samples) {
        const std::span piece =
            samples.subspan(first, std::min(piece_samples, samples.size() - first));
        powers_of(piece, powers.data());
        const std::span own = std::span{powers}.first(piece.size());
        if (const float top =
                Eigen::Map<const Eigen::ArrayXf>{own.data(), std::ssize(own)}.maxCoeff();
            top > highest) {
            highest = top;
            index = static_cast<std::int64_t>(first) + (std::ranges::find(own, top) - own.begin());
        }
    }
    return index;
}

double noise_power(std::span<const sample> taps)
{
    std::vector<float> powers(taps.size());
    powers_of(taps, powers.data());
    const auto middle = powers.begin() + std::ssize(powers) / 2;
    std::nth_element(powers.begin(), middle, powers.end());
    return *middle / std::numbers::ln2;
}

void multiply(std::span<sample> samples, const sample* factors)
{
    multiply(samples.data(), factors, samples);
}

void multiply(const sample* samples, const sample* factors, std::span<sample> out)
{
    volk_32fc_x2_multiply_32fc_u(out.data(), samples, factors, out.size());
}

void scale(std::span<sample> samples, double factor) { scale(samples.data(), factor, samples); }

void scale(const sample* samples, double factor, std::span<sample> out)
{
    volk_32f_s32f_multiply_32f_u(kernels::as_floats(out.data()), kernels::as_floats(samples),
                                 static_cast<float>(factor), 2 * out.size());
}

void zero(std::span<sample> samples)
{
    std::fill_n(kernels::as_floats(samples.data()), 2 * samples.size(), 0.0F);
}

void conjugate(std::span<sample> samples)
{
    volk_32fc_conjugate_32fc_u(samples.data(), samples.data(), samples.size());
}

double parabolic_peak(double before, double peak, double after)
{
    const double curvature = 2 * peak - before - after;
    return curvature > 0 ? std::clamp((after - before) / (2 * curvature), -0.5, 0.5) : 0;
}

} // namespace gr::uwbphy::dsp
