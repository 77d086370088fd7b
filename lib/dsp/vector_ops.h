#pragma once

#include <gnuradio/uwbphy/core/samples.h>

#include <span>

/// Standard vector operations, most on VOLK. They always take its unaligned kernels, so that the
/// order of a sum never depends on where a buffer happens to lie.
namespace gr::uwbphy::dsp {

/// Σ samples[n] conj(pattern[n]), over the length of `pattern`.
[[nodiscard]] sample correlate(const sample* samples, std::span<const sample> pattern);

[[nodiscard]] double correlate(const float* values, std::span<const float> pattern);

/// Σ |samples[n]|²
[[nodiscard]] double energy(std::span<const sample> samples);
[[nodiscard]] double mean_power(std::span<const sample> samples);

/// powers[n] = |samples[n]|²
void powers_of(std::span<const sample> samples, float* powers);

/// The index of the sample with the most power.
[[nodiscard]] std::int64_t strongest(std::span<const sample> samples);

/// The mean power of Gaussian noise, from the median; a few paths among the taps do not move it.
[[nodiscard]] double noise_power(std::span<const sample> taps);

/// samples[n] *= factors[n]
void multiply(std::span<sample> samples, const sample* factors);
/// out[n] = samples[n] factors[n]
void multiply(const sample* samples, const sample* factors, std::span<sample> out);

void scale(std::span<sample> samples, double factor);
void scale(const sample* samples, double factor, std::span<sample> out);
/// Several times as fast as filling them with sample{}.
void zero(std::span<sample> samples);
void conjugate(std::span<sample> samples);

/// Where the parabola through three equally spaced values peaks, from the middle one, within ±½.
[[nodiscard]] double parabolic_peak(double before, double peak, double after);

} // namespace gr::uwbphy::dsp
