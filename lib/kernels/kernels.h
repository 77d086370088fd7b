#pragma once

#include "kernels/dispatch.h"
#include <gnuradio/uwbphy/core/samples.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

/// The inner loops that VOLK lacks. No result depends on the alignment of an argument.
namespace gr::uwbphy::kernels {

/// Rows of filter taps, one for each of 2^phase_bits fractional positions. Each tap is stored
/// twice, for I and for Q.
struct polyphase_table {
    static constexpr std::size_t tap_multiple = 8;

    const float* rows;
    std::size_t taps; ///< a multiple of tap_multiple
    unsigned phase_bits;
};

struct shifted_tap {
    std::uint32_t offset;
    float weight;
};

struct turned_tap {
    std::uint32_t offset;
    sample weight;
};

/// A row of taps, to be added at a sample. So many zeros stand before and after the taps.
struct placed_row {
    static constexpr std::int64_t padding = 8;

    const sample* taps;
    std::int64_t start; ///< it may reach past either end of the sum
    float weight;
};

/// So many outputs of resample_in_blocks() share a row and a phasor.
inline constexpr std::size_t block_outputs = 32;

/// What resample_in_blocks() reads. Its step is near 1/2, 1 or 2.
struct block_path {
    double position;
    double step;
    sample phasor = 1;   ///< of the first output
    double step_rad = 0; ///< a block must turn by well under a radian
};

/// Where the rows of two Walsh-Hadamard transforms lie, in samples. Row 0 has no place in the
/// input, where it is zero, nor in the output.
struct walsh_places {
    std::span<const std::uint32_t> input;  ///< 32 or 128, as the others
    std::span<const std::uint32_t> middle; ///< of the first's rows in the second's input, in rows
    std::span<const std::uint32_t> output;
};

struct power_moments {
    float powers;
    float squared_powers;
};

/// Larger values cannot be real samples, and would overflow the powers.
inline constexpr float largest_sample_value = 1e12F;

/// Sets NaN, infinity and values beyond largest_sample_value to zero.
UWBPHY_KERNEL(void, zero_wild_values, std::span<float> values);

/// out[n] = scale in[n]. VOLK's own rounds differently in its tail, so a stream's cuts would show.
UWBPHY_KERNEL(void, scale_integers, const std::int16_t* in, float scale, std::span<float> out);

/// Rows have a word of 4 or 8 bytes for each of their `channels`. It copies those of one channel.
UWBPHY_KERNEL(void, pick_words, const std::byte* rows, std::size_t word_bytes, std::size_t channels,
              std::size_t channel, std::span<std::byte> out);

/// sums[n] += weight |samples[n]|², and returns the total of what it has added.
UWBPHY_KERNEL(float, add_powers, const sample* samples, float weight, std::span<float> sums);

/// samples[n] *= exp(j (phase_rad + n step_rad))
UWBPHY_KERNEL(void, rotate, std::span<sample> samples, double phase_rad, double step_rad);

/// Σ samples[n] conj(pattern[n]). VOLK's own waits on a single sum, and is several times slower.
UWBPHY_KERNEL(sample, correlate, const sample* samples, std::span<const sample> pattern);

struct correlation_pair {
    sample first;
    float second_real;
};

/// The same of Σ signs[k] samples[n + k spacing] with two patterns of one size, in one pass; of the
/// second, only the real part. It is fastest if that size is a multiple of 16.
UWBPHY_KERNEL(correlation_pair, correlate_burst, const sample* samples,
              std::span<const float> signs, std::size_t spacing, std::span<const sample> first,
              const sample* second);

/// out[k] = Σ samples[n + k spacing] conj(pattern[n]), for a pattern whose size is a multiple of 8.
UWBPHY_KERNEL(void, correlate_train, const sample* samples, std::size_t spacing,
              std::span<const sample> pattern, std::span<sample> out);

/// out[n] = samples[n] weights[n]. VOLK's own is compiled at run time, and is several times slower.
UWBPHY_KERNEL(void, weigh, const sample* samples, std::span<const float> weights, sample* out);

/// sum[n] += samples[n] weights[n]
UWBPHY_KERNEL(void, add_weighed, const sample* samples, std::span<const float> weights,
              sample* sum);

/// sum[n] += scale in[n]
UWBPHY_KERNEL(void, add_scaled, const sample* in, sample scale, std::span<sample> sum);

/// So many samples share a phasor in a factored_tone.
inline constexpr std::size_t tone_row_samples = 32;

/// A tone whose sample 32 r + n is rows[r] within[n]. Unlike the whole of it, that takes next to no
/// room in the first cache. Only the first half of the rows is given. The second half mirrors it
/// with the conjugates, so that two rows share their products.
struct factored_tone {
    std::array<sample, tone_row_samples> within;
    std::vector<sample> rows;

    [[nodiscard]] sample phasor_of(std::size_t row) const
    {
        return row < rows.size() ? rows[row] : std::conj(rows[2 * rows.size() - 1 - row]);
    }
};

/// sums[k] = Σ samples[n] conj(tones[k][n]), for one or two tones of one length.
UWBPHY_KERNEL(void, correlate_tones, const sample* samples, std::span<const factored_tone> tones,
              sample* sums);

/// samples[n] += Σ amplitudes[k] tones[k][n], likewise.
UWBPHY_KERNEL(void, add_tones, sample* samples, std::span<const factored_tone> tones,
              const sample* amplitudes);

/// sum[row.start + n] += row.weight row.taps[n], for n below `taps`: pulse shaping.
UWBPHY_KERNEL(void, add_rows, std::span<const placed_row> rows, std::int64_t taps,
              std::span<sample> sum);

/// out[n] = Σ tap.weight in[tap.offset + n]: adding symbols at a carrier offset.
UWBPHY_KERNEL(void, sum_turned, const sample* in, std::span<const turned_tap> taps,
              std::span<sample> out);

/// Four such sums of all the `rows` in one pass, as four rows of `out`. `turns` holds two sets, and
/// each is used as it is and then conjugated. A set has a turn for each row of the first half. The
/// row that is as far from the end gets its conjugate, so a middle row gets both.
UWBPHY_KERNEL(void, fold_four_ways, std::span<const sample> rows, std::span<const sample> turns,
              std::span<sample> out);

/// As sum_turned(), with real weights: despreading, or any sparse filter.
UWBPHY_KERNEL(void, sum_shifted, const sample* in, std::span<const shifted_tap> taps,
              std::span<sample> out);

/// sums[n] = one[n] + other[n], and differences[n] = one[n] − other[n].
UWBPHY_KERNEL(void, add_and_subtract, const sample* one, const sample* other,
              std::span<sample> sums, sample* differences);

/// out[n] = Σ row[k] in[n + k], for one row of such a table.
UWBPHY_KERNEL(void, filter, const float* row, std::size_t taps, const sample* in,
              std::span<sample> out);

/// out[n] = Σ row[k] in[⌊p⌋ + k], where p = position + n step, rounded to the nearest row.
UWBPHY_KERNEL(void, resample, const polyphase_table& table, const sample* in, double position,
              double step, std::span<sample> out);

/// The same for block_outputs or more, several times as fast: each block is read at exactly the
/// nearest of those steps, from where its middle should be, and turned as its middle should be. So
/// it may read a sample further at each end. Meanwhile `upcoming` is fetched into the cache.
UWBPHY_KERNEL(void, resample_in_blocks, const polyphase_table& table, const sample* in,
              const block_path& path, std::span<sample> out, std::span<const std::byte> upcoming);

/// Two Walsh-Hadamard transforms of rows that are `width` samples long, a multiple of 4.
UWBPHY_KERNEL(void, transform_twice, const sample* in, const walsh_places& places,
              std::size_t width, float scale, sample* out);

/// `rows` holds sums.size() rows. sums[d] is the correlation of each with the one d before it.
UWBPHY_KERNEL(void, correlate_rows, std::span<const sample> rows, std::span<sample> sums);

/// The highest Σ|x|² among parts of so many samples, of which the last may be shorter.
UWBPHY_KERNEL(float, highest_energy, std::span<const sample> samples, std::size_t part_samples);

/// Σ|x|² and Σ|x|⁴.
UWBPHY_KERNEL(power_moments, sum_powers, std::span<const sample> samples);

/// sums[n] += sums[n + shift] wherever that exists, and returns the largest new sum. With shifts of
/// 1, 2, 4, … it gives the best window of each width in turn. The sums must not be negative.
UWBPHY_KERNEL(float, widen_windows, std::span<float> sums, std::size_t shift);

/// Box and Muller's complex Gaussian noise of unit variance, from pairs of draws between 0 and 1.
/// The size is a multiple of gaussian_multiple.
UWBPHY_KERNEL(void, gaussians, const float* radius_draws, const float* angle_draws,
              std::span<sample> out);
inline constexpr std::size_t gaussian_multiple = 16;

/// Has memory brought into the cache. A file's pages that are not mapped yet are passed over.
inline void fetch_ahead(std::span<const std::byte> memory)
{
    constexpr std::size_t line_bytes = 64;
    for (std::size_t at = 0; at < memory.size(); at += line_bytes)
        __builtin_prefetch(&memory[at], 0, 2);
}

/// The SIMD target in use, such as `AVX2`.
[[nodiscard]] std::string target_name();
/// Keeps the whole process to the target of that name, in any case, or to the portable one for
/// `scalar`. False if the machine has none such.
[[nodiscard]] bool choose_target(std::string_view name);
/// What choose_target() takes on this machine, best first.
[[nodiscard]] std::vector<std::string> target_choices();

/// A product without the standard's care for infinities, which costs a branch.
template <typename Real>
[[nodiscard]] inline std::complex<Real> product(std::complex<Real> one, std::complex<Real> other)
{
    return {one.real() * other.real() - one.imag() * other.imag(),
            one.real() * other.imag() + one.imag() * other.real()};
}

/// I and Q in turn; the standard guarantees this layout.
[[nodiscard]] inline float* as_floats(sample* samples) { return reinterpret_cast<float*>(samples); }
[[nodiscard]] inline const float* as_floats(const sample* samples)
{
    return reinterpret_cast<const float*>(samples);
}

} // namespace gr::uwbphy::kernels
