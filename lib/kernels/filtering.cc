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

HWY_INLINE void resample_with(std::size_t taps, polyphase_cursor cursor, const sample* in,
                              std::span<sample> out)
{
    constexpr float_tag tag;
    for (sample& result : out) {
        const float* from = as_floats(in + cursor.first_input());
        const float* row = cursor.row();
        auto sum = hn::Mul(hn::LoadU(tag, from), hn::LoadU(tag, row));
        for (std::size_t k = hn::MaxLanes(tag); k < 2 * taps; k += hn::MaxLanes(tag))
            sum = hn::MulAdd(hn::LoadU(tag, from + k), hn::LoadU(tag, row + k), sum);
        store_sum_of_samples(tag, sum, &result);
        cursor.advance();
    }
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

HWY_EXPORT(sum_shifted);
void sum_shifted(const sample* in, std::span<const shifted_tap> taps, std::span<sample> out)
{
    HWY_DYNAMIC_DISPATCH(sum_shifted)(in, taps, out);
}

void scalar::sum_shifted(const sample* in, std::span<const shifted_tap> taps, std::span<sample> out)
{
    for (std::size_t n = 0; n < out.size(); ++n) {
        out[n] = 0;
        for (const shifted_tap tap : taps)
            out[n] += tap.weight * in[tap.offset + n];
    }
}

HWY_EXPORT(resample);
void resample(const polyphase_table& table, const sample* in, double position, double step,
              std::span<sample> out)
{
    HWY_DYNAMIC_DISPATCH(resample)(table, in, position, step, out);
}

void scalar::resample(const polyphase_table& table, const sample* in, double position, double step,
                      std::span<sample> out)
{
    polyphase_cursor cursor{table, position, step};
    for (sample& result : out) {
        result = 0;
        for (std::size_t k = 0; k < table.taps; ++k)
            result += cursor.row()[2 * k] * in[cursor.first_input() + k];
        cursor.advance();
    }
}

} // namespace gr::uwbphy::kernels
#endif
