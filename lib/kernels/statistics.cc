// Kernels that weigh samples, measure moments, and that draw noise.
#include "core/units.h"
#include "kernels/kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/statistics.cc"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::uwbphy::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// The real parts of the sums, or else the imaginary ones. Each row is read once, and the sums stay
/// in registers.
template <std::size_t Rows, bool Imaginary>
HWY_NOINLINE void add_products(const sample* rows, std::size_t row_samples, sample* sums)
{
    constexpr hn::CappedTag<float, 16> tag;
    constexpr std::size_t width = hn::MaxLanes(tag) / 2;
    constexpr std::size_t least_apart = Imaginary ? 1 : 0;
    hn::Vec<decltype(tag)> products[Rows];
#pragma GCC unroll 8
    for (auto& product : products)
        product = hn::Zero(tag);
    const auto add_column = [&](std::size_t n, auto kept_of) HWY_ATTR {
        hn::Vec<decltype(tag)> column[Rows];
#pragma GCC unroll 8
        for (std::size_t row = 0; row < Rows; ++row) {
            column[row] = kept_of(hn::LoadU(tag, as_floats(rows + row * row_samples + n)));
            const auto later = Imaginary ? hn::Reverse2(tag, column[row]) : column[row];
#pragma GCC unroll 8
            for (std::size_t apart = least_apart; apart <= row; ++apart)
                products[apart] = hn::MulAdd(later, column[row - apart], products[apart]);
        }
    };
    // The first vector holds only what whole ones leave over.
    const auto is_over = hn::FirstN(tag, 2 * (row_samples % width));
    add_column(0, [&](auto values) HWY_ATTR { return hn::IfThenElseZero(is_over, values); });
    for (std::size_t n = row_samples % width; n < row_samples; n += width)
        add_column(n, [](auto values) HWY_ATTR { return values; });
#pragma GCC unroll 8
    for (std::size_t apart = least_apart; apart < Rows; ++apart) {
        const auto terms =
            Imaginary ? hn::OddEven(hn::Neg(products[apart]), products[apart]) : products[apart];
        as_floats(sums + apart)[Imaginary ? 1 : 0] = hn::GetLane(hn::SumOfLanes(tag, terms));
    }
}

void correlate_rows(std::span<const sample> rows, std::span<sample> sums)
{
    constexpr std::size_t usual_rows = 8;
    constexpr std::size_t vector_samples = hn::MaxLanes(hn::CappedTag<float, 16>{}) / 2;
    const std::size_t row_samples = rows.size() / sums.size();
    if (sums.size() != usual_rows || row_samples < vector_samples) {
        for (std::size_t apart = 0; apart < sums.size(); ++apart)
            sums[apart] = kernels::correlate(rows.data() + apart * row_samples,
                                             rows.first(rows.size() - apart * row_samples));
        return;
    }
    sums[0] = 0;
    add_products<usual_rows, false>(rows.data(), row_samples, sums.data());
    add_products<usual_rows, true>(rows.data(), row_samples, sums.data());
}

template <bool Adds>
HWY_INLINE void weigh_into(const sample* samples, std::span<const float> weights, sample* out)
{
    constexpr hn::CappedTag<float, 16> tag;
    constexpr hn::RebindToSigned<decltype(tag)> places;
    constexpr std::size_t lanes = hn::MaxLanes(tag);
    std::size_t n = 0;
    for (; n + lanes <= weights.size(); n += lanes) {
        const auto some = hn::LoadU(tag, &weights[n]);
#pragma GCC unroll 2
        for (std::size_t half = 0; half < 2; ++half) {
            const auto twice = hn::TableLookupLanes(
                some, hn::IndicesFromVec(tag, hn::ShiftRight<1>(hn::Iota(places, half * lanes))));
            const auto values = hn::LoadU(tag, as_floats(samples + n) + half * lanes);
            float* at = as_floats(out + n) + half * lanes;
            hn::StoreU(Adds ? hn::MulAdd(values, twice, hn::LoadU(tag, at))
                            : hn::Mul(values, twice),
                       tag, at);
        }
    }
    (Adds ? scalar::add_weighed : scalar::weigh)(samples + n, weights.subspan(n), out + n);
}

void weigh(const sample* samples, std::span<const float> weights, sample* out)
{
    weigh_into<false>(samples, weights, out);
}

void add_weighed(const sample* samples, std::span<const float> weights, sample* sum)
{
    weigh_into<true>(samples, weights, sum);
}

float highest_energy(std::span<const sample> samples, std::size_t part_samples)
{
    constexpr hn::CappedTag<float, 16> tag;
    constexpr std::size_t lanes = hn::MaxLanes(tag);
    const float* values = as_floats(samples.data());
    float highest = 0;
    for (std::size_t n = 0; n < 2 * samples.size();) {
        const std::size_t end = std::min(n + 2 * part_samples, 2 * samples.size());
        hn::Vec<decltype(tag)> sums[4] = {hn::Zero(tag), hn::Zero(tag), hn::Zero(tag),
                                          hn::Zero(tag)};
        while (n + 4 * lanes <= end) {
#pragma GCC unroll 4
            for (auto& sum : sums) {
                const auto some = hn::LoadU(tag, values + n);
                sum = hn::MulAdd(some, some, sum);
                n += lanes;
            }
        }
        for (; n + lanes <= end; n += lanes)
            sums[0] = hn::MulAdd(hn::LoadU(tag, values + n), hn::LoadU(tag, values + n), sums[0]);
        float energy = hn::GetLane(
            hn::SumOfLanes(tag, hn::Add(hn::Add(sums[0], sums[1]), hn::Add(sums[2], sums[3]))));
        for (; n < end; ++n)
            energy += values[n] * values[n];
        highest = std::max(highest, energy);
    }
    return highest;
}

power_moments sum_powers(std::span<const sample> samples)
{
    constexpr hn::CappedTag<float, 16> tag;
    constexpr std::size_t lanes = hn::MaxLanes(tag);
    auto powers = hn::Zero(tag);
    auto squares = hn::Zero(tag);
    std::size_t n = 0;
    for (; n + lanes <= samples.size(); n += lanes) {
        const auto earlier = hn::LoadU(tag, as_floats(&samples[n]));
        const auto later = hn::LoadU(tag, as_floats(&samples[n]) + lanes);
        const auto real = hn::ConcatEven(tag, later, earlier);
        const auto imaginary = hn::ConcatOdd(tag, later, earlier);
        const auto power = hn::MulAdd(real, real, hn::Mul(imaginary, imaginary));
        powers = hn::Add(powers, power);
        squares = hn::MulAdd(power, power, squares);
    }
    const power_moments rest = scalar::sum_powers(samples.subspan(n));
    return {hn::GetLane(hn::SumOfLanes(tag, powers)) + rest.powers,
            hn::GetLane(hn::SumOfLanes(tag, squares)) + rest.squared_powers};
}

void gaussians(const float* radius_draws, const float* angle_draws, std::span<sample> out)
{
    const hn::CappedTag<float, gaussian_multiple> tag;
    for (std::size_t n = 0; n < out.size(); n += hn::Lanes(tag)) {
        const auto radius = hn::Sqrt(hn::Abs(hn::Log(tag, hn::LoadU(tag, radius_draws + n))));
        const auto angle =
            hn::Mul(hn::LoadU(tag, angle_draws + n), hn::Set(tag, static_cast<float>(two_pi)));
        hn::StoreInterleaved2(hn::Mul(radius, hn::Cos(tag, angle)),
                              hn::Mul(radius, hn::Sin(tag, angle)), tag, as_floats(&out[n]));
    }
}

} // namespace gr::uwbphy::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::uwbphy::kernels {

UWBPHY_DISPATCH(correlate_rows);
void scalar::correlate_rows(std::span<const sample> rows, std::span<sample> sums)
{
    const std::size_t row_samples = rows.size() / sums.size();
    for (std::size_t apart = 0; apart < sums.size(); ++apart)
        sums[apart] = correlate(rows.data() + apart * row_samples,
                                rows.first(rows.size() - apart * row_samples));
}

UWBPHY_DISPATCH(weigh);
void scalar::weigh(const sample* samples, std::span<const float> weights, sample* out)
{
    for (std::size_t n = 0; n < weights.size(); ++n)
        out[n] = samples[n] * weights[n];
}

UWBPHY_DISPATCH(add_weighed);
void scalar::add_weighed(const sample* samples, std::span<const float> weights, sample* sum)
{
    for (std::size_t n = 0; n < weights.size(); ++n)
        sum[n] += samples[n] * weights[n];
}

UWBPHY_DISPATCH(highest_energy);
float scalar::highest_energy(std::span<const sample> samples, std::size_t part_samples)
{
    float highest = 0;
    float energy = 0;
    for (std::size_t n = 0; n < samples.size(); ++n) {
        energy = (n % part_samples == 0 ? 0 : energy) + std::norm(samples[n]);
        highest = std::max(highest, energy);
    }
    return highest;
}

UWBPHY_DISPATCH(sum_powers);
power_moments scalar::sum_powers(std::span<const sample> samples)
{
    power_moments sums{};
    for (const sample value : samples) {
        sums.powers += std::norm(value);
        sums.squared_powers += std::norm(value) * std::norm(value);
    }
    return sums;
}

UWBPHY_DISPATCH(gaussians);
void scalar::gaussians(const float* radius_draws, const float* angle_draws, std::span<sample> out)
{
    for (std::size_t n = 0; n < out.size(); ++n)
        out[n] = std::polar(std::sqrt(std::abs(std::log(radius_draws[n]))),
                            static_cast<float>(two_pi) * angle_draws[n]);
}

} // namespace gr::uwbphy::kernels
#endif
