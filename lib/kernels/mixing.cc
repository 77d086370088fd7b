// Kernels that multiply by complex numbers.
#include "kernels/kernels.h"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/mixing.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::uwbphy::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using float_tag = hn::CappedTag<float, 16>;
using floats = hn::Vec<float_tag>;
constexpr float_tag tag;
constexpr std::size_t vector_samples = hn::MaxLanes(tag) / 2;

HWY_INLINE floats times_j(floats values)
{
    return hn::Mul(hn::Reverse2(tag, values), hn::OddEven(hn::Set(tag, 1), hn::Set(tag, -1)));
}

/// A factor for each sample of a vector, laid out so that a product takes one shuffle.
struct factors {
    factors(floats reals, floats imaginaries) : real(reals), imaginary(imaginaries) {}
    explicit factors(floats values)
        : real(hn::DupEven(values)), imaginary(hn::OddEven(values, hn::Neg(hn::DupOdd(values))))
    {
    }
    explicit factors(sample value)
        : real(hn::Set(tag, value.real())),
          imaginary(hn::OddEven(hn::Set(tag, value.imag()), hn::Set(tag, -value.imag())))
    {
    }
    [[nodiscard]] floats times(floats values) const
    {
        return hn::MulAdd(values, real, hn::Mul(hn::Reverse2(tag, values), imaginary));
    }

    floats real;
    floats imaginary;
};

void rotate(std::span<sample> samples, double phase_rad, double step_rad)
{
    // A run's phasors are one table times one phasor, which steps in double precision.
    constexpr std::size_t run = 32;
    std::array<std::complex<double>, run> steps{1};
    std::complex<double> run_step = std::polar(1.0, step_rad);
    for (std::size_t known = 1; known < run; known *= 2, run_step = product(run_step, run_step))
        for (std::size_t n = 0; n < known; ++n)
            steps[known + n] = product(steps[n], run_step);
    std::array<sample, run> table;
    std::copy(steps.begin(), steps.end(), table.begin());
    HWY_ALIGN std::array<float, 2 * run> reals;
    HWY_ALIGN std::array<float, 2 * run> imaginaries;
    for (std::size_t n = 0; n < run; n += vector_samples) {
        const factors own{hn::LoadU(tag, as_floats(&table[n]))};
        hn::Store(own.real, tag, &reals[2 * n]);
        hn::Store(own.imaginary, tag, &imaginaries[2 * n]);
    }
    std::complex<double> phasor = std::polar(1.0, phase_rad);
    std::size_t done = 0;
    for (; done + run <= samples.size(); done += run, phasor = product(phasor, run_step)) {
        const factors turn{static_cast<sample>(phasor)};
#pragma GCC unroll 16
        for (std::size_t n = 0; n < run; n += vector_samples) {
            float* at = as_floats(&samples[done + n]);
            const factors own{hn::Load(tag, &reals[2 * n]), hn::Load(tag, &imaginaries[2 * n])};
            hn::StoreU(turn.times(own.times(hn::LoadU(tag, at))), tag, at);
        }
    }
    for (std::size_t n = done; n < samples.size(); ++n)
        samples[n] = product<double>(samples[n], product(steps[n - done], phasor));
}

/// From the sums of products with the pattern's I and Q as they are, and swapped.
HWY_INLINE sample correlation_of(floats straight, floats crossed)
{
    return {hn::GetLane(hn::SumOfLanes(tag, straight)),
            hn::GetLane(hn::SumOfLanes(tag, hn::OddEven(hn::Neg(crossed), crossed)))};
}

sample correlate(const sample* samples, std::span<const sample> pattern)
{
    constexpr std::size_t vectors = 4;
    floats straight[vectors];
    floats crossed[vectors];
    for (std::size_t v = 0; v < vectors; ++v)
        straight[v] = crossed[v] = hn::Zero(tag);
    const auto add = [&](std::size_t n, std::size_t v) HWY_ATTR {
        const floats values = hn::LoadU(tag, as_floats(samples + n));
        const floats factors = hn::LoadU(tag, as_floats(&pattern[n]));
        straight[v] = hn::MulAdd(values, factors, straight[v]);
        crossed[v] = hn::MulAdd(hn::Reverse2(tag, values), factors, crossed[v]);
    };
    std::size_t n = 0;
    for (; n + vectors * vector_samples <= pattern.size(); n += vectors * vector_samples)
        for (std::size_t v = 0; v < vectors; ++v)
            add(n + v * vector_samples, v);
    for (; n + vector_samples <= pattern.size(); n += vector_samples)
        add(n, 0);

    const floats real =
        hn::Add(hn::Add(straight[0], straight[1]), hn::Add(straight[2], straight[3]));
    const floats imaginary =
        hn::Add(hn::Add(crossed[0], crossed[1]), hn::Add(crossed[2], crossed[3]));
    const sample sum = correlation_of(real, imaginary);
    return n < pattern.size() ? sum + scalar::correlate(samples + n, pattern.subspan(n)) : sum;
}

/// Even and odd vectors have sums of their own, so that neither waits for the other.
struct burst_sums {
    floats straight[2];
    floats crossed[2];
    floats other[2];
};

template <std::size_t Vectors>
HWY_INLINE void add_burst_part(const sample* from, std::span<const float> signs,
                               std::size_t spacing, const sample* first, const sample* second,
                               burst_sums& sums)
{
    floats despread[Vectors];
#pragma GCC unroll 8
    for (floats& sum : despread)
        sum = hn::Zero(tag);
    for (const float sign : signs) {
#pragma GCC unroll 8
        for (std::size_t v = 0; v < Vectors; ++v)
            despread[v] = hn::MulAdd(hn::LoadU(tag, as_floats(from + v * vector_samples)),
                                     hn::Set(tag, sign), despread[v]);
        from += spacing;
    }
#pragma GCC unroll 8
    for (std::size_t v = 0; v < Vectors; ++v) {
        const floats factors = hn::LoadU(tag, as_floats(first + v * vector_samples));
        sums.straight[v % 2] = hn::MulAdd(despread[v], factors, sums.straight[v % 2]);
        sums.crossed[v % 2] =
            hn::MulAdd(hn::Reverse2(tag, despread[v]), factors, sums.crossed[v % 2]);
        sums.other[v % 2] = hn::MulAdd(
            despread[v], hn::LoadU(tag, as_floats(second + v * vector_samples)), sums.other[v % 2]);
    }
}

correlation_pair correlate_burst(const sample* samples, std::span<const float> signs,
                                 std::size_t spacing, std::span<const sample> first,
                                 const sample* second)
{
    constexpr std::size_t wide_vectors = 8;
    constexpr std::size_t part_samples = 16;
    const floats zero = hn::Zero(tag);
    burst_sums sums{{zero, zero}, {zero, zero}, {zero, zero}};
    std::size_t n = 0;
    for (; n + wide_vectors * vector_samples <= first.size(); n += wide_vectors * vector_samples)
        add_burst_part<wide_vectors>(samples + n, signs, spacing, &first[n], second + n, sums);
    for (; n + part_samples <= first.size(); n += part_samples)
        add_burst_part<part_samples / vector_samples>(samples + n, signs, spacing, &first[n],
                                                      second + n, sums);
    const correlation_pair rest =
        n < first.size()
            ? scalar::correlate_burst(samples + n, signs, spacing, first.subspan(n), second + n)
            : correlation_pair{};
    return {rest.first + correlation_of(hn::Add(sums.straight[0], sums.straight[1]),
                                        hn::Add(sums.crossed[0], sums.crossed[1])),
            rest.second_real +
                hn::GetLane(hn::SumOfLanes(tag, hn::Add(sums.other[0], sums.other[1])))};
}

void correlate_train(const sample* samples, std::size_t spacing, std::span<const sample> pattern,
                     std::span<sample> out)
{
    constexpr std::size_t outputs = 4; // that share each load of the pattern
    std::size_t k = 0;
    for (; k + outputs <= out.size(); k += outputs) {
        floats straight[outputs];
        floats crossed[outputs];
#pragma GCC unroll 4
        for (std::size_t each = 0; each < outputs; ++each)
            straight[each] = crossed[each] = hn::Zero(tag);
        for (std::size_t n = 0; n < pattern.size(); n += vector_samples) {
            const floats factors = hn::LoadU(tag, as_floats(&pattern[n]));
            const floats swapped = hn::Reverse2(tag, factors);
#pragma GCC unroll 4
            for (std::size_t each = 0; each < outputs; ++each) {
                const floats values = hn::LoadU(tag, as_floats(samples + (k + each) * spacing + n));
                straight[each] = hn::MulAdd(values, factors, straight[each]);
                crossed[each] = hn::MulAdd(values, swapped, crossed[each]);
            }
        }
#pragma GCC unroll 4
        for (std::size_t each = 0; each < outputs; ++each)
            out[k + each] = std::conj(correlation_of(straight[each], crossed[each]));
    }
    for (; k < out.size(); ++k)
        out[k] = correlate(samples + k * spacing, pattern);
}

void add_scaled(const sample* in, sample scale, std::span<sample> sum)
{
    const factors factor{scale};
    std::size_t n = 0;
#pragma GCC unroll 4
    for (; n + vector_samples <= sum.size(); n += vector_samples) {
        float* at = as_floats(&sum[n]);
        const floats scaled = factor.times(hn::LoadU(tag, as_floats(in + n)));
        hn::StoreU(hn::Add(hn::LoadU(tag, at), scaled), tag, at);
    }
    scalar::add_scaled(in + n, scale, sum.subspan(n));
}

/// So many vectors of a row are worked on together.
constexpr std::size_t tone_vectors = 2;

/// It adds up the rows first, each turned back by its phasor.
template <std::size_t Tones>
HWY_INLINE void correlate_tones_of(const sample* samples, const factored_tone* tones, sample* sums)
{
    std::array<sample, tone_row_samples> folded[Tones];
    const std::size_t rows = tones[0].rows.size();
    for (std::size_t n = 0; n < tone_row_samples; n += tone_vectors * vector_samples) {
        floats by_real[Tones * tone_vectors];
        floats by_imaginary[Tones * tone_vectors];
#pragma GCC unroll 4
        for (std::size_t each = 0; each < Tones * tone_vectors; ++each)
            by_real[each] = by_imaginary[each] = hn::Zero(tag);
        for (std::size_t row = 0; row < rows; ++row) {
#pragma GCC unroll 4
            for (std::size_t each = 0; each < Tones * tone_vectors; ++each) {
                const float* phasor = as_floats(&tones[each / tone_vectors].rows[row]);
                const sample* column = samples + n + each % tone_vectors * vector_samples;
                const floats early = hn::LoadU(tag, as_floats(column + row * tone_row_samples));
                const floats late =
                    hn::LoadU(tag, as_floats(column + (2 * rows - 1 - row) * tone_row_samples));
                by_real[each] =
                    hn::MulAdd(hn::Add(early, late), hn::Set(tag, phasor[0]), by_real[each]);
                by_imaginary[each] =
                    hn::MulAdd(hn::Sub(early, late), hn::Set(tag, phasor[1]), by_imaginary[each]);
            }
        }
#pragma GCC unroll 4
        for (std::size_t each = 0; each < Tones * tone_vectors; ++each)
            hn::StoreU(
                hn::Sub(by_real[each], times_j(by_imaginary[each])), tag,
                as_floats(&folded[each / tone_vectors][n + each % tone_vectors * vector_samples]));
    }
    for (std::size_t tone = 0; tone < Tones; ++tone)
        sums[tone] = correlate(folded[tone].data(), tones[tone].within);
}

void correlate_tones(const sample* samples, std::span<const factored_tone> tones, sample* sums)
{
    if (tones.size() == 1)
        return correlate_tones_of<1>(samples, tones.data(), sums);
    correlate_tones_of<2>(samples, tones.data(), sums);
}

template <std::size_t Tones>
HWY_INLINE void add_tones_of(sample* samples, const factored_tone* tones, const sample* amplitudes)
{
    const std::size_t rows = tones[0].rows.size();
    const sample* phasors[Tones];
    for (std::size_t tone = 0; tone < Tones; ++tone)
        phasors[tone] = tones[tone].rows.data();
    for (std::size_t n = 0; n < tone_row_samples; n += tone_vectors * vector_samples) {
        floats straight[Tones * tone_vectors];
        floats turned[Tones * tone_vectors];
#pragma GCC unroll 4
        for (std::size_t each = 0; each < Tones * tone_vectors; ++each) {
            const std::size_t tone = each / tone_vectors;
            straight[each] = factors{amplitudes[tone]}.times(hn::LoadU(
                tag, as_floats(&tones[tone].within[n + each % tone_vectors * vector_samples])));
            turned[each] = times_j(straight[each]);
        }
        for (std::size_t row = 0; row < rows; ++row) {
            floats even[tone_vectors];
            floats odd[tone_vectors];
#pragma GCC unroll 4
            for (std::size_t each = 0; each < Tones * tone_vectors; ++each) {
                const std::size_t v = each % tone_vectors;
                const float* phasor = as_floats(&phasors[each / tone_vectors][row]);
                const floats real = hn::Set(tag, phasor[0]);
                const floats imaginary = hn::Set(tag, phasor[1]);
                even[v] = each == v ? hn::Mul(straight[each], real)
                                    : hn::MulAdd(straight[each], real, even[v]);
                odd[v] = each == v ? hn::Mul(turned[each], imaginary)
                                   : hn::MulAdd(turned[each], imaginary, odd[v]);
            }
#pragma GCC unroll 2
            for (std::size_t v = 0; v < tone_vectors; ++v) {
                sample* column = samples + n + v * vector_samples;
                float* early = as_floats(column + row * tone_row_samples);
                float* late = as_floats(column + (2 * rows - 1 - row) * tone_row_samples);
                hn::StoreU(hn::Add(hn::LoadU(tag, early), hn::Add(even[v], odd[v])), tag, early);
                hn::StoreU(hn::Add(hn::LoadU(tag, late), hn::Sub(even[v], odd[v])), tag, late);
            }
        }
    }
}

void add_tones(sample* samples, std::span<const factored_tone> tones, const sample* amplitudes)
{
    if (tones.size() == 1)
        return add_tones_of<1>(samples, tones.data(), amplitudes);
    add_tones_of<2>(samples, tones.data(), amplitudes);
}

/// Rows that overlap meet the sum in the same vectors, so that a load finds the last store whole.
void add_rows(std::span<const placed_row> rows, std::int64_t taps, std::span<sample> sum)
{
    constexpr auto width = static_cast<std::int64_t>(vector_samples);
    static_assert(width <= placed_row::padding);
    sample* const out = sum.data();
    for (const placed_row row : rows) {
        if (row.start < 0 || row.start + taps + width > std::ssize(sum)) {
            scalar::add_rows({&row, 1}, taps, sum);
            continue;
        }
        const floats weight = hn::Set(tag, row.weight);
        for (std::int64_t n = -(row.start % width); n < taps; n += width) {
            float* at = as_floats(out + row.start + n);
            hn::StoreU(
                hn::MulAdd(hn::LoadU(tag, as_floats(row.taps + n)), weight, hn::LoadU(tag, at)),
                tag, at);
        }
    }
}

template <std::size_t Vectors>
HWY_INLINE void sum_turned_by(const sample* in, std::span<const turned_tap> taps, sample* out)
{
    floats by_real[Vectors];
    floats by_imaginary[Vectors];
    for (std::size_t v = 0; v < Vectors; ++v)
        by_real[v] = by_imaginary[v] = hn::Zero(tag);
    for (const turned_tap tap : taps) {
        const floats real = hn::Set(tag, tap.weight.real());
        const floats imaginary = hn::Set(tag, tap.weight.imag());
        for (std::size_t v = 0; v < Vectors; ++v) {
            const floats values = hn::LoadU(tag, as_floats(in + tap.offset + v * vector_samples));
            by_real[v] = hn::MulAdd(values, real, by_real[v]);
            by_imaginary[v] = hn::MulAdd(values, imaginary, by_imaginary[v]);
        }
    }
    for (std::size_t v = 0; v < Vectors; ++v)
        hn::StoreU(hn::Add(by_real[v], times_j(by_imaginary[v])), tag,
                   as_floats(out + v * vector_samples));
}

void sum_turned(const sample* in, std::span<const turned_tap> taps, std::span<sample> out)
{
    constexpr std::size_t vectors = 4;
    constexpr std::size_t width = vectors * vector_samples;
    if (out.size() < width)
        return scalar::sum_turned(in, taps, out);
    for (std::size_t n = 0; n < out.size(); n += width) {
        const std::size_t first = std::min(n, out.size() - width); // the last step overlaps
        sum_turned_by<vectors>(in + first, taps, &out[first]);
    }
}

/// Rows that are equally far from the middle have conjugate turns. So their sum meets only the
/// cosine and their difference only the sine, and the opposite offset only changes that term's
/// sign.
void fold_four_ways(std::span<const sample> rows, std::span<const sample> turns,
                    std::span<sample> out)
{
    constexpr std::size_t vectors = 2;
    constexpr std::size_t width = vectors * vector_samples;
    const std::size_t length = out.size() / 4;
    const std::size_t pairs = turns.size() / 2;
    if (length < width)
        return scalar::fold_four_ways(rows, turns, out);
    for (std::size_t n = 0; n < length; n += width) {
        const std::size_t first = std::min(n, length - width); // the last step overlaps
        floats by_cosine[2 * vectors];
        floats by_sine[2 * vectors];
#pragma GCC unroll 4
        for (std::size_t each = 0; each < 2 * vectors; ++each)
            by_cosine[each] = by_sine[each] = hn::Zero(tag);
        const sample* early = &rows[first];
        const sample* late = &rows[rows.size() - length + first];
        for (std::size_t pair = 0; pair < pairs; ++pair, early += length, late -= length) {
#pragma GCC unroll 4
            for (std::size_t each = 0; each < 2 * vectors; ++each) {
                const float* turn = as_floats(&turns[each / vectors * pairs + pair]);
                const floats one =
                    hn::LoadU(tag, as_floats(early + each % vectors * vector_samples));
                const floats other =
                    hn::LoadU(tag, as_floats(late + each % vectors * vector_samples));
                by_cosine[each] =
                    hn::MulAdd(hn::Add(one, other), hn::Set(tag, turn[0]), by_cosine[each]);
                by_sine[each] =
                    hn::MulAdd(hn::Sub(one, other), hn::Set(tag, turn[1]), by_sine[each]);
            }
        }
#pragma GCC unroll 4
        for (std::size_t each = 0; each < 2 * vectors; ++each) {
            sample* at =
                &out[each / vectors * 2 * length + first + each % vectors * vector_samples];
            const floats across = times_j(by_sine[each]);
            hn::StoreU(hn::Add(by_cosine[each], across), tag, as_floats(at));
            hn::StoreU(hn::Sub(by_cosine[each], across), tag, as_floats(at + length));
        }
    }
}

} // namespace gr::uwbphy::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::uwbphy::kernels {

UWBPHY_DISPATCH(rotate);
void scalar::rotate(std::span<sample> samples, double phase_rad, double step_rad)
{
    for (std::size_t n = 0; n < samples.size(); ++n)
        samples[n] *=
            static_cast<sample>(std::polar(1.0, phase_rad + static_cast<double>(n) * step_rad));
}

UWBPHY_DISPATCH(correlate);
sample scalar::correlate(const sample* samples, std::span<const sample> pattern)
{
    sample sum;
    for (std::size_t n = 0; n < pattern.size(); ++n)
        sum += product(samples[n], std::conj(pattern[n]));
    return sum;
}

UWBPHY_DISPATCH(correlate_burst);
correlation_pair scalar::correlate_burst(const sample* samples, std::span<const float> signs,
                                         std::size_t spacing, std::span<const sample> first,
                                         const sample* second)
{
    correlation_pair sums{};
    for (std::size_t pulse = 0; pulse < signs.size(); ++pulse) {
        const sample* from = samples + pulse * spacing;
        sums.first += signs[pulse] * correlate(from, first);
        sums.second_real += signs[pulse] * correlate(from, {second, first.size()}).real();
    }
    return sums;
}

UWBPHY_DISPATCH(correlate_train);
void scalar::correlate_train(const sample* samples, std::size_t spacing,
                             std::span<const sample> pattern, std::span<sample> out)
{
    for (std::size_t k = 0; k < out.size(); ++k)
        out[k] = correlate(samples + k * spacing, pattern);
}

UWBPHY_DISPATCH(add_scaled);
void scalar::add_scaled(const sample* in, sample scale, std::span<sample> sum)
{
    for (std::size_t n = 0; n < sum.size(); ++n)
        sum[n] += product(scale, in[n]);
}

UWBPHY_DISPATCH(correlate_tones);
void scalar::correlate_tones(const sample* samples, std::span<const factored_tone> tones,
                             sample* sums)
{
    for (const factored_tone& tone : tones) {
        *sums = 0;
        for (std::size_t row = 0; row < 2 * tone.rows.size(); ++row)
            *sums += correlate(samples + row * tone_row_samples, tone.within) *
                     std::conj(tone.phasor_of(row));
        ++sums;
    }
}

UWBPHY_DISPATCH(add_tones);
void scalar::add_tones(sample* samples, std::span<const factored_tone> tones,
                       const sample* amplitudes)
{
    for (std::size_t k = 0; k < tones.size(); ++k)
        for (std::size_t row = 0; row < 2 * tones[k].rows.size(); ++row)
            add_scaled(tones[k].within.data(), amplitudes[k] * tones[k].phasor_of(row),
                       {samples + row * tone_row_samples, tone_row_samples});
}

UWBPHY_DISPATCH(add_rows);
void scalar::add_rows(std::span<const placed_row> rows, std::int64_t taps, std::span<sample> sum)
{
    for (const placed_row row : rows)
        for (std::int64_t n = std::max<std::int64_t>(-row.start, 0);
             n < std::min(taps, std::ssize(sum) - row.start); ++n)
            sum[row.start + n] += row.weight * row.taps[n];
}

UWBPHY_DISPATCH(sum_turned);
void scalar::sum_turned(const sample* in, std::span<const turned_tap> taps, std::span<sample> out)
{
    std::fill(out.begin(), out.end(), sample{});
    for (const turned_tap tap : taps)
        scalar::add_scaled(in + tap.offset, tap.weight, out);
}

UWBPHY_DISPATCH(fold_four_ways);
void scalar::fold_four_ways(std::span<const sample> rows, std::span<const sample> turns,
                            std::span<sample> out)
{
    const std::size_t length = out.size() / 4;
    const std::size_t pairs = turns.size() / 2;
    std::fill(out.begin(), out.end(), sample{});
    for (std::size_t way = 0; way < 4; ++way) {
        const std::span fold = out.subspan(way * length, length);
        for (std::size_t pair = 0; pair < pairs; ++pair) {
            const sample given = turns[way / 2 * pairs + pair];
            const sample turn = way % 2 == 0 ? given : std::conj(given);
            scalar::add_scaled(rows.data() + pair * length, turn, fold);
            scalar::add_scaled(rows.last((pair + 1) * length).data(), std::conj(turn), fold);
        }
    }
}

} // namespace gr::uwbphy::kernels
#endif
