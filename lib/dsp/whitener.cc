#include "dsp/whitener.h"

#include "core/units.h"
#include "dsp/interference_spectrum.h"
#include "dsp/vector_ops.h"
#include "kernels/kernels.h"

#include <algorithm>
#include <bit>
#include <numeric>

namespace gr::uwbphy::dsp {
namespace {

/// Those at both ends reach half a frame beyond their segment.
constexpr std::int64_t segment_frames = 17;

} // namespace

whitener::whitener(sample_window& samples, conditioned_stream& stream, double sample_rate_hz,
                   double channel_width_hz)
    : samples_(samples),
      stream_(stream),
      sample_rate_hz_(sample_rate_hz),
      channel_width_hz_(channel_width_hz),
      frame_samples_(stream.spectrum_bins()),
      segment_bits_(std::countr_zero<std::uint64_t>(stream.block_samples() / 2))
{
}

void whitener::forget()
{
    for (block& each : blocks_)
        each.index.reset();
}

whitener::block& whitener::screened(std::int64_t index)
{
    block& own = blocks_[static_cast<std::size_t>(index) % blocks_.size()];
    if (own.index == index)
        return own;
    own.low_power = own.high_power = 0;
    own.quiet = {};
    if (stream_.is_wideband()) {
        constexpr std::int64_t probe_samples = 512;
        const std::int64_t first = index * stream_.block_samples();
        const double early = mean_power(samples_.read(first, probe_samples));
        const double late = mean_power(
            samples_.read(first + stream_.block_samples() - probe_samples, probe_samples));
        own.low_power = std::min(early, late);
        own.high_power = std::max(early, late);
        own.quiet = stream_.background_at(first);
    }
    for (segment& each : own.segments)
        each.excess_power.reset();
    own.index = index;
    return own;
}

whitener::segment* whitener::whitened_segment(std::int64_t index, double own_power, form likely)
{
    // Three deviations of a probe of noise that fills half of the sampled band.
    constexpr double tolerance = 0.2;
    constexpr double own_scatter = 1.5; // of a frame's power, in so short a probe
    block& own = screened(index >> 1);
    const std::optional<double>& quiet = own.quiet.power;
    if (own.high_power <= own_power ||
        (quiet && own.low_power > (1 - tolerance) * *quiet &&
         own.high_power < (1 + tolerance) * *quiet + own_scatter * own_power))
        return nullptr;

    segment& part = own.segments[index & 1];
    if (!part.excess_power) {
        transform_frames(index << segment_bits_);
        const interference_spectrum spectrum{mean_spectrum(), sample_rate_hz_};
        part.excess_power = 0;
        if (spectrum.has_interference()) {
            // Only so far does a frame's sampler let it in. A search's short filter lets all in.
            constexpr double sampled_widths = 0.9;
            part.excess_power = std::max(spectrum.excess_power(sampled_widths * channel_width_hz_),
                                         std::numeric_limits<double>::min());
            part.applied = spectrum.whitening(channel_width_hz_);
            for (std::vector<sample>& each : part.filtered)
                each.clear();
            synthesise(part, likely);
        }
    }
    return *part.excess_power > own_power ? &part : nullptr;
}

void whitener::transform_frames(std::int64_t first_sample)
{
    const std::int64_t hop = frame_samples_ / 2;
    if (!transforms_) {
        const auto size = static_cast<std::size_t>(frame_samples_);
        transforms_ = transforms{fft{size}, fft{size, fft::direction::inverse}};
        // A transform there and back has the gain N, of which each use of the window takes half.
        const auto length = static_cast<double>(size);
        for (std::size_t n = 0; n < size; ++n)
            transforms_->window.push_back(
                static_cast<float>(std::sin(two_pi / 2 * (static_cast<double>(n) + 0.5) / length) /
                                   std::sqrt(length)));
        spectra_.resize(segment_frames * size);
        powers_.resize(spectra_.size());
    }
    const std::span samples = samples_.read(first_sample - hop, (segment_frames + 1) * hop);
    for (std::int64_t frame = 0; frame < segment_frames; ++frame) {
        kernels::weigh(&samples[frame * hop], transforms_->window,
                       transforms_->forward.input().data());
        std::ranges::copy(transforms_->forward.run(), &spectra_[frame * frame_samples_]);
    }
    powers_of(spectra_, powers_.data());
}

/// An impulse, or a burst of the frame's own pulses, would raise the floor of the whole segment. So
/// a frame counts less if it is far louder than the others in every quarter of the floor's band.
std::vector<float> whitener::mean_spectrum() const
{
    const std::int64_t quarter =
        interference_spectrum::core_bins(frame_samples_, sample_rate_hz_) / 2;
    std::array<float, segment_frames> floors{};
    for (std::int64_t frame = 0; frame < segment_frames; ++frame) {
        floors[frame] = std::numeric_limits<float>::infinity();
        for (const std::int64_t bin :
             {std::int64_t{0}, quarter, frame_samples_ - 2 * quarter, frame_samples_ - quarter}) {
            const float* first = &powers_[frame * frame_samples_ + bin];
            floors[frame] = std::min(floors[frame], std::reduce(first, first + quarter));
        }
    }
    std::array sorted = floors;
    std::ranges::nth_element(sorted, sorted.begin() + segment_frames / 2);
    constexpr float most_over_median = 3; // over six deviations of such a sum of noise
    const float limit = most_over_median * sorted[segment_frames / 2];

    constexpr float window_power = 0.5;
    std::vector<float> mean(frame_samples_);
    for (std::int64_t frame = 0; frame < segment_frames; ++frame) {
        const float weight =
            (floors[frame] > limit ? limit / floors[frame] : 1) / (window_power * segment_frames);
        const float* powers = &powers_[frame * frame_samples_];
        for (std::size_t bin = 0; bin < mean.size(); ++bin)
            mean[bin] += weight * powers[bin];
    }
    return mean;
}

void whitener::synthesise(segment& made, form wanted)
{
    const std::int64_t hop = frame_samples_ / 2;
    const std::span spectrum = transforms_->inverse.input();
    const std::span<const float> window = transforms_->window;
    std::vector<sample>& samples = made.filtered[wanted];
    samples.resize((segment_frames - 1) * hop);
    for (std::int64_t frame = 0; frame < segment_frames; ++frame) {
        kernels::weigh(&spectra_[frame * frame_samples_], made.applied.gains, spectrum.data());
        if (wanted == matched)
            kernels::weigh(spectrum.data(), made.applied.gains, spectrum.data());
        const std::span filtered = transforms_->inverse.run();
        if (frame > 0) {
            kernels::weigh(filtered.data(), window.first(hop), spectrum.data());
            kernels::add_scaled(spectrum.data(), 1,
                                std::span{samples}.subspan((frame - 1) * hop, hop));
        }
        if (frame + 1 < segment_frames)
            kernels::weigh(&filtered[hop], window.last(hop), &samples[frame * hop]);
    }
}

std::span<const sample> whitener::read_as(form wanted, std::int64_t first, std::int64_t count,
                                          double own_power)
{
    const std::int64_t end = first + count;
    std::int64_t done = first;
    const auto copy_plain_until = [&](std::int64_t until) {
        if (done < until)
            std::ranges::copy(samples_.read(done, until - done), &out_[done - first]);
    };
    for (std::int64_t index = first >> segment_bits_; index <= (end - 1) >> segment_bits_;
         ++index) {
        segment* part = whitened_segment(index, own_power, wanted);
        if (part == nullptr)
            continue;
        const std::int64_t start = index << segment_bits_;
        const std::vector<sample>& filtered = part->filtered[wanted];
        if (filtered.empty()) {
            transform_frames(start);
            synthesise(*part, wanted);
        }
        const std::int64_t from = std::max(first, start);
        const std::int64_t to = std::min(end, start + std::ssize(filtered));
        const std::span inside = std::span{filtered}.subspan(from - start, to - from);
        if (to - from == count)
            return inside;
        out_.resize(std::max(std::ssize(out_), count));
        copy_plain_until(from);
        std::ranges::copy(inside, &out_[from - first]);
        done = to;
    }
    if (done == first)
        return samples_.read(first, count);
    copy_plain_until(end);
    return std::span{out_}.first(count);
}

suppression whitener::suppression_in(std::int64_t first, std::int64_t count, double own_power)
{
    static const suppression none;
    const std::int64_t end = first + count;
    suppression mean;
    for (std::int64_t index = first >> segment_bits_; index <= (end - 1) >> segment_bits_;
         ++index) {
        const std::int64_t to = std::min(end, (index + 1) << segment_bits_);
        const segment* part = whitened_segment(index, own_power, white);
        if (part != nullptr || mean.is_active())
            mean.mix_in(part != nullptr ? part->applied : none,
                        static_cast<double>(to - std::max(first, index << segment_bits_)) /
                            static_cast<double>(to - first));
    }
    if (const std::optional<interferer>& tone = screened(first >> (segment_bits_ + 1)).quiet.tone;
        tone && tone->power > own_power && 2 * std::abs(tone->centre_hz) < channel_width_hz_)
        keep_stronger(mean.strongest, tone);
    return mean;
}

} // namespace gr::uwbphy::dsp
