#include "channel/source.h"

#include "core/units.h"
#include "dsp/noise.h"
#include "dsp/vector_ops.h"

#include <algorithm>
#include <bit>

namespace gr::uwbphy::channel {
namespace {

/// At least three quarters of each transform are new samples.
std::size_t overlap_save_size(std::size_t taps)
{
    return std::max<std::size_t>(std::bit_ceil(4 * taps), 2048);
}

} // namespace

void source::add_to(std::int64_t first, std::span<sample> sum, double gain)
{
    while (!sum.empty()) {
        const std::int64_t start = round_down(first, block_samples_);
        kept_block& block = kept_[static_cast<std::size_t>(start / block_samples_) % kept_.size()];
        if (block.samples.empty() || block.first != start) {
            block.first = start;
            block.samples.resize(block_samples_);
            dsp::zero(block.samples);
            make_block(start, block.samples);
        }
        const std::int64_t count = std::min(std::ssize(sum), start + block_samples_ - first);
        // A SIMD kernel would round differently in its tail, so the cuts would show.
        const sample* values = &block.samples[first - start];
        for (std::int64_t n = 0; n < count; ++n)
            sum[n] += static_cast<float>(gain) * values[n];
        first += count;
        sum = sum.subspan(count);
    }
}

std::span<const sample> source::read(std::int64_t first, std::size_t count)
{
    last_read_.resize(count);
    dsp::zero(last_read_);
    add_to(first, last_read_);
    return last_read_;
}

void white_source::make_block(std::int64_t first, std::span<sample> block)
{
    random_source random = draws_at(seed_, first);
    dsp::add_noise(random, block, 1);
}

filtered_source::filtered_source(std::unique_ptr<source> input, std::span<const sample> taps)
    : source(static_cast<std::int64_t>(overlap_save_size(taps.size()) - taps.size() + 1)),
      input_(std::move(input)),
      lead_samples_((std::ssize(taps) - 1) / 2),
      forward_(overlap_save_size(taps.size())),
      inverse_(forward_.input().size(), dsp::fft::direction::inverse)
{
    const std::span response = forward_.run(taps);
    spectrum_.assign(response.begin(), response.end());
    dsp::scale(spectrum_, 1 / static_cast<double>(spectrum_.size()));
}

void filtered_source::make_block(std::int64_t first, std::span<sample> block)
{
    dsp::zero(forward_.input());
    input_->add_to(first - lead_samples_, forward_.input());
    std::ranges::copy(forward_.run(), inverse_.input().begin());
    dsp::multiply(inverse_.input(), spectrum_.data());
    std::ranges::copy(inverse_.run().last(block.size()), block.begin());
}

void mixed_source::add(std::unique_ptr<source> part, double gain)
{
    parts_.emplace_back(std::move(part), gain);
}

void mixed_source::make_block(std::int64_t first, std::span<sample> block)
{
    for (const auto& [part, gain] : parts_)
        part->add_to(first, block, gain);
}

} // namespace gr::uwbphy::channel
