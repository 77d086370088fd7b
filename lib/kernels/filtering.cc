// Kernels that filter complex samples with real taps.
#include "kernels/kernels.h"
#include "kernels/polyphase_cursor.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/filtering.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::uwbphy::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using float_tag = hn::CappedTag<float, 2 * polyphase_table::tap_multiple>;

/// Needs at least `Vectors` vectors of output.
template <std::size_t Vectors>
HWY_INLINE void sum_shifted_by(const sample* in, std::span<const shifted_tap> taps,
                               std::span<sample> out)
{
    constexpr float_tag tag;
    constexpr std::size_t lanes = hn::MaxLanes(tag);
    constexpr std::size_t width = Vectors * lanes / 2;
    for (std::size_t n = 0; n < out.size(); n += width) {
        const std::size_t first = std::min(n, out.size() - width); // the last step overlaps
        hn::Vec<float_tag> sums[Vectors];
        for (auto& sum : sums)
            sum = hn::Zero(tag);
        for (const shifted_tap tap : taps) {
            const auto weight = hn::Set(tag, tap.weight);
            const float* from = as_floats(in + first + tap.offset);
            for (std::size_t v = 0; v < Vectors; ++v)
                sums[v] = hn::MulAdd(hn::LoadU(tag, from + v * lanes), weight, sums[v]);
        }
        for (std::size_t v = 0; v < Vectors; ++v)
            hn::StoreU(sums[v], tag, as_floats(&out[first]) + v * lanes);
    }
}

void sum_shifted(const sample* in, std::span<const shifted_tap> taps, std::span<sample> out)
{
    const std::size_t vectors = 2 * out.size() / hn::MaxLanes(float_tag{});
    if (vectors >= 8)
        sum_shifted_by<8>(in, taps, out);
    else if (vectors >= 2)
        sum_shifted_by<2>(in, taps, out);
    else
        scalar::sum_shifted(in, taps, out);
}

void add_and_subtract(const sample* one, const sample* other, std::span<sample> sums,
                      sample* differences)
{
    constexpr float_tag tag;
    constexpr std::size_t width = hn::MaxLanes(tag) / 2;
    std::size_t n = 0;
    for (; n + width <= sums.size(); n += width) {
        const auto first = hn::LoadU(tag, as_floats(one + n));
        const auto second = hn::LoadU(tag, as_floats(other + n));
        hn::StoreU(hn::Add(first, second), tag, as_floats(sums.data() + n));
        hn::StoreU(hn::Sub(first, second), tag, as_floats(differences + n));
    }
    scalar::add_and_subtract(one + n, other + n, sums.subspan(n), differences + n);
}

/// Adds a vector's samples together, by halves.
template <typename Tag>
HWY_INLINE void store_sum_of_samples(Tag tag, hn::Vec<Tag> values, sample* out)
{
    if constexpr (hn::MaxLanes(Tag{}) == 2) {
        hn::StoreU(values, tag, as_floats(out));
    } else {
        constexpr hn::Half<Tag> half;
        store_sum_of_samples(
            half, hn::Add(hn::LowerHalf(half, values), hn::UpperHalf(half, values)), out);
    }
}

/// The products of one output, a few to a vector.
template <typename Tag>
HWY_INLINE hn::Vec<Tag> next_products(Tag tag, std::size_t taps, polyphase_cursor& cursor,
                                      const sample* in)
{
    const float* from = as_floats(in + cursor.first_input());
    const float* row = cursor.row();
    cursor.advance();
    auto sum = hn::Mul(hn::LoadU(tag, from), hn::LoadU(tag, row));
    for (std::size_t k = hn::MaxLanes(tag); k < 2 * taps; k += hn::MaxLanes(tag))
        sum = hn::MulAdd(hn::LoadU(tag, from + k), hn::LoadU(tag, row + k), sum);
    return sum;
}

/// In each half of the vector, the sum of one's two samples and that of the other's.
template <typename Tag>
HWY_INLINE hn::Vec<Tag> add_neighbours(Tag tag, hn::Vec<Tag> one, hn::Vec<Tag> other)
{
    const hn::Repartition<std::uint64_t, Tag> pairs;
    const auto first = hn::BitCast(pairs, one);
    const auto second = hn::BitCast(pairs, other);
    return hn::Add(hn::BitCast(tag, hn::InterleaveLower(pairs, first, second)),
                   hn::BitCast(tag, hn::InterleaveUpper(pairs, first, second)));
}

HWY_INLINE void resample_with(std::size_t taps, polyphase_cursor cursor, const sample* in,
                              std::span<sample> out)
{
    constexpr hn::CappedTag<float, 8> tag;
    constexpr std::size_t lanes = hn::MaxLanes(tag) / 2;
    const auto next_two = [&]() HWY_ATTR {
        const auto one = next_products(tag, taps, cursor, in);
        return add_neighbours(tag, one, next_products(tag, taps, cursor, in));
    };
    std::size_t n = 0;
    for (; n + lanes <= out.size(); n += lanes) {
        auto sums = next_two();
        if constexpr (lanes == 4) {
            const auto later = next_two();
            sums = hn::Add(hn::ConcatLowerLower(tag, later, sums),
                           hn::ConcatUpperUpper(tag, later, sums));
        }
        hn::StoreU(sums, tag, as_floats(&out[n]));
    }
    for (; n < out.size(); ++n)
        store_sum_of_samples(tag, next_products(tag, taps, cursor, in), &out[n]);
}

void resample(const polyphase_table& table, const sample* in, double position, double step,
              std::span<sample> out)
{
    constexpr std::size_t usual_taps = 16; // as a constant, it unrolls the inner loop
    const polyphase_cursor cursor{table, position, step};
    if (table.taps == usual_taps)
        resample_with(usual_taps, cursor, in, out);
    else if (table.taps == usual_taps / 2)
        resample_with(usual_taps / 2, cursor, in, out);
    else
        resample_with(table.taps, cursor, in, out);
}

} // namespace gr::uwbphy::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::uwbphy::kernels {

UWBPHY_DISPATCH(sum_shifted);
void scalar::sum_shifted(const sample* in, std::span<const shifted_tap> taps, std::span<sample> out)
{
    for (std::size_t n = 0; n < out.size(); ++n) {
        out[n] = 0;
        for (const shifted_tap tap : taps)
            out[n] += tap.weight * in[tap.offset + n];
    }
}

UWBPHY_DISPATCH(add_and_subtract);
void scalar::add_and_subtract(const sample* one, const sample* other, std::span<sample> sums,
                              sample* differences)
{
    for (std::size_t n = 0; n < sums.size(); ++n) {
        sums[n] = one[n] + other[n];
        differences[n] = one[n] - other[n];
    }
}

UWBPHY_DISPATCH(resample);
void scalar::resample(const polyphase_table& table, const sample* in, double position, double step,
                      std::span<sample> out)
{
    polyphase_cursor cursor{table, position, step};
    for (sample& result : out) {
        scalar::filter(cursor.row(), table.taps, in + cursor.first_input(), {&result, 1});
        cursor.advance();
    }
}

} // namespace gr::uwbphy::kernels
#endif
