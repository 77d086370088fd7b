#include "dsp/whitener.h"

#include "core/units.h"
#include "dsp/interference_spectrum.h"
#include "dsp/vector_ops.h"
#include "kernels/kernels.h"

#include <algorithm>
#include <bit>

namespace gr::uwbphy::dsp {
namespace {

/// Those at both ends reach half a slice beyond their segment.
constexpr std::int64_t segment_slices = 17;
/// The late probe need only show a strong burst that begins within the block.
constexpr std::int64_t early_probe_samples = 384;
constexpr std::int64_t late_probe_samples = 128;
/// Chosen: a field may be 12 dB weaker than the SYNC field by which a frame's power is known.
constexpr double sharp_band_weight = 30;

} // namespace

// NOLINTBEGIN(misc-no-recursion): the other antennas have none of their own
whitener::whitener(sample_window& samples, conditioned_stream& stream, double sample_rate_hz,
                   double channel_width_hz)
    : samples_(samples),
      stream_(stream),
      sample_rate_hz_(sample_rate_hz),
      channel_width_hz_(channel_width_hz),
      slice_samples_(stream.spectrum_bins()),
      segment_bits_(std::countr_zero<std::uint64_t>(stream.block_samples() / 2))
{
    for (std::size_t index = 1; index < samples.antennas(); ++index)
        other_antennas_.push_back(std::make_unique<whitener>(
            samples.antenna(index), stream.antenna(index), sample_rate_hz, channel_width_hz));
    for (const auto& other : other_antennas_)
        other->first_antenna_ = this;
}

void whitener::bypass()
{
    is_bypassed_ = true;
    for (const auto& other : other_antennas_)
        other->bypass();
}

void whitener::forget()
{
    for (block& each : blocks_)
        each.index.reset();
    for (const auto& other : other_antennas_)
        other->forget();
}
// NOLINTEND(misc-no-recursion)

whitener::block& whitener::screened(std::int64_t index)
{
    block& own = blocks_[static_cast<std::size_t>(index) % blocks_.size()];
    if (own.index == index)
        return own;
    own.early_power = own.late_power = 0;
    own.quiet = {};
    if (stream_.is_wideband() && !is_bypassed_) {
        const std::int64_t first = index * stream_.block_samples();
        own.early_power = mean_power(samples_.read(first, early_probe_samples));
        own.late_power = mean_power(samples_.read(
            first + stream_.block_samples() - late_probe_samples, late_probe_samples));
        own.quiet = stream_.background_at(first);
    }
    own.starts_clean.reset();
    for (segment& each : own.segments)
        each.excess_power.reset();
    own.index = index;
    return own;
}

bool whitener::is_clean(block& screened, own_level own)
{
    // Three deviations of each probe, for noise that fills half of the sampled band.
    constexpr double early_tolerance = 0.22;
    constexpr double late_tolerance = 0.45;
    const double frame = 1.5 * own.power; // a frame's power scatters in so short a probe
    const double early = screened.early_power;
    const auto is_early_within = [&](double noise) {
        return early < (1 + early_tolerance) * noise + frame;
    };
    const auto is_late_within = [&](double noise) {
        return screened.late_power < (1 + late_tolerance) * noise + frame;
    };
    if (std::max(early, screened.late_power) <= own.power ||
        (own.noise_power > 0 && is_early_within(own.noise_power) &&
         is_late_within(own.noise_power)))
        return true;
    const std::optional<double>& quiet = screened.quiet.power;
    if (quiet && early > (1 - early_tolerance) * *quiet && is_early_within(*quiet))
        return is_late_within(*quiet);
    if (!is_late_within(early))
        return false;
    if (!screened.starts_clean) {
        constexpr std::int64_t sampled_slices = 6;
        transform_slices(*screened.index * stream_.block_samples() + slice_samples_ / 2,
                         sampled_slices);
        screened.starts_clean =
            !interference_spectrum{mean_spectrum(sampled_slices), sample_rate_hz_}
                 .has_interference();
    }
    return *screened.starts_clean;
}

whitener::segment* whitener::whitened_segment(std::int64_t index, own_level own, form likely)
{
    if (first_antenna_ != nullptr &&
        first_antenna_->is_clean(first_antenna_->screened(index >> 1), own))
        return nullptr;
    block& whole = screened(index >> 1);
    if (is_clean(whole, own))
        return nullptr;
    segment& part = whole.segments[index & 1];
    if (!part.excess_power) {
        transform_slices(index << segment_bits_, segment_slices);
        const interference_spectrum spectrum{mean_spectrum(segment_slices), sample_rate_hz_};
        part.excess_power = 0;
        if (spectrum.has_interference()) {
            // A frame's sampler passes only this band, so only the excess within it counts.
            constexpr double sampled_widths = 0.9;
            part.excess_power = std::max(spectrum.excess_power(sampled_widths * channel_width_hz_),
                                         std::numeric_limits<double>::min());
            part.applied = spectrum.whitening(channel_width_hz_);
            // Echoes do not leave one band with sharp edges, so far less of that proves it foreign.
            constexpr double least_band_share = 0.8;
            if (const std::optional<interferer>& met = part.applied.strongest;
                met && met->width_hz && met->band_power > least_band_share * *part.excess_power)
                *part.excess_power *= sharp_band_weight;
            part.is_filtered = {};
            if (*part.excess_power > own.power)
                synthesise(part, likely);
        }
    }
    return *part.excess_power > own.power ? &part : nullptr;
}

void whitener::transform_slices(std::int64_t first_sample, std::int64_t slices)
{
    const std::int64_t hop = slice_samples_ / 2;
    if (!transforms_) {
        const auto size = static_cast<std::size_t>(slice_samples_);
        transforms_ = transforms{fft{size}, fft{size, fft::direction::inverse}};
        // A transform there and back has the gain N, of which each use of the window takes half.
        const auto length = static_cast<double>(size);
        for (std::size_t n = 0; n < size; ++n) {
            const double rise =
                square(std::sin(two_pi / 2 * (static_cast<double>(n) + 0.5) / length));
            transforms_->window.push_back(
                static_cast<float>(std::sin(two_pi / 4 * rise) / std::sqrt(length)));
        }
        spectra_.resize(segment_slices * size);
    }
    const std::span samples = samples_.read(first_sample - hop, (slices + 1) * hop);
    for (std::int64_t slice = 0; slice < slices; ++slice) {
        kernels::weigh(&samples[slice * hop], transforms_->window,
                       transforms_->forward.input().data());
        transforms_->forward.run_into(&spectra_[slice * slice_samples_]);
    }
}

/// An impulse, or a burst of the frame's own pulses, would raise the floor of the whole segment. So
/// a slice counts less if it is far louder than the others in every quarter of the floor's band.
std::vector<float> whitener::mean_spectrum(std::int64_t slices) const
{
    const std::int64_t quarter =
        interference_spectrum::core_bins(slice_samples_, sample_rate_hz_) / 2;
    std::array<float, segment_slices> floors{};
    for (std::int64_t slice = 0; slice < slices; ++slice) {
        floors[slice] = std::numeric_limits<float>::infinity();
        for (const std::int64_t bin :
             {std::int64_t{0}, quarter, slice_samples_ - 2 * quarter, slice_samples_ - quarter}) {
            const std::span part =
                std::span{spectra_}.subspan(slice * slice_samples_ + bin, quarter);
            floors[slice] = std::min(floors[slice], static_cast<float>(energy(part)));
        }
    }
    std::array sorted = floors;
    std::nth_element(sorted.begin(), sorted.begin() + slices / 2, sorted.begin() + slices);
    constexpr float most_over_median = 3; // over six deviations of such a sum of noise
    const float limit = most_over_median * sorted[slices / 2];

    constexpr float window_power = 0.5;
    std::vector<float> mean(slice_samples_);
    for (std::int64_t slice = 0; slice < slices; ++slice) {
        const float weight = (floors[slice] > limit ? limit / floors[slice] : 1) /
                             (window_power * static_cast<float>(slices));
        kernels::add_powers(&spectra_[slice * slice_samples_], weight, mean);
    }
    return mean;
}

void whitener::synthesise(segment& made, form wanted)
{
    const std::int64_t hop = slice_samples_ / 2;
    const std::span spectrum = transforms_->inverse.input();
    const std::span<const float> window = transforms_->window;
    std::vector<float> gains = made.applied.gains;
    if (wanted == matched)
        std::ranges::transform(gains, gains.begin(), square<float>);
    volk::vector<sample>& samples = made.filtered[wanted];
    samples.resize((segment_slices - 1) * hop);
    for (std::int64_t slice = 0; slice < segment_slices; ++slice) {
        kernels::weigh(&spectra_[slice * slice_samples_], gains, spectrum.data());
        const std::span filtered = transforms_->inverse.run();
        if (slice > 0)
            kernels::add_weighed(filtered.data(), window.first(hop), &samples[(slice - 1) * hop]);
        if (slice + 1 < segment_slices)
            kernels::weigh(&filtered[hop], window.last(hop), &samples[slice * hop]);
    }
    made.is_filtered[wanted] = true;
}

std::span<const sample> whitener::read_as(form wanted, std::int64_t first, std::int64_t count,
                                          own_level own)
{
    const std::int64_t end = first + count;
    std::int64_t done = first;
    const auto copy_plain_until = [&](std::int64_t until) {
        if (done < until)
            std::copy_n(samples_.read(done, until - done).data(), until - done,
                        &out_[done - first]);
    };
    for (std::int64_t index = first >> segment_bits_; index <= (end - 1) >> segment_bits_;
         ++index) {
        segment* part = whitened_segment(index, own, wanted);
        if (part == nullptr)
            continue;
        const std::int64_t start = index << segment_bits_;
        const volk::vector<sample>& filtered = part->filtered[wanted];
        if (!part->is_filtered[wanted]) {
            transform_slices(start, segment_slices);
            synthesise(*part, wanted);
        }
        const std::int64_t from = std::max(first, start);
        const std::int64_t to = std::min(end, start + std::ssize(filtered));
        const std::span inside = std::span{filtered}.subspan(from - start, to - from);
        if (to - from == count)
            return inside;
        out_.resize(std::max(std::ssize(out_), count));
        copy_plain_until(from);
        std::copy(inside.begin(), inside.end(), &out_[from - first]);
        done = to;
    }
    if (done == first)
        return samples_.read(first, count);
    copy_plain_until(end);
    return std::span{out_}.first(count);
}

suppression whitener::suppression_in(std::int64_t first, std::int64_t count, own_level own)
{
    static const suppression none;
    const std::int64_t end = first + count;
    suppression mean;
    for (std::int64_t index = first >> segment_bits_; index <= (end - 1) >> segment_bits_;
         ++index) {
        const std::int64_t to = std::min(end, (index + 1) << segment_bits_);
        const segment* part = whitened_segment(index, own, white);
        if (part != nullptr || mean.is_active())
            mean.mix_in(part != nullptr ? part->applied : none,
                        static_cast<double>(to - std::max(first, index << segment_bits_)) /
                            static_cast<double>(to - first));
    }
    const std::int64_t index = first >> (segment_bits_ + 1);
    if (const std::optional<interferer>& tone = screened(index).quiet.tone;
        tone && tone->power > own.power && 2 * std::abs(tone->centre_hz) < channel_width_hz_)
        keep_stronger(mean.strongest, stream_.tone_at(index * stream_.block_samples()));
    return mean;
}

} // namespace gr::uwbphy::dsp
