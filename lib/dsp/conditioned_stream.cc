#include "dsp/conditioned_stream.h"

#include "core/units.h"
#include "dsp/vector_ops.h"

#include <algorithm>
#include <bit>

namespace gr::uwbphy::dsp {
namespace {

constexpr double shortest_block_s = 4e-6;
constexpr double shortest_narrowband_block_s = 250e-6;
constexpr std::int64_t blocks_per_epoch = 64;
constexpr std::int64_t longest_searched_block = 16384;
constexpr double narrowband_tone_ratio = 100; // well above the signal's own lines
constexpr std::size_t metered_one_in = 32;
constexpr std::int64_t usual_window_blocks = 8;

} // namespace

conditioned_stream::conditioned_stream(double sample_rate_hz, bool mirrored, bool is_narrowband)
    : sample_rate_hz_(sample_rate_hz),
      block_samples_(static_cast<std::int64_t>(std::bit_ceil(static_cast<std::uint64_t>(
          is_narrowband ? shortest_narrowband_block_s * sample_rate_hz
                        : std::max(shortest_block_s * sample_rate_hz, 2048.0))))),
      mirrored_(mirrored),
      is_narrowband_(is_narrowband)
{
    if (!is_narrowband)
        finder_.emplace(block_samples_);
    else if (block_samples_ <= longest_searched_block)
        finder_.emplace(block_samples_, narrowband_tone_ratio);
    probe_.resize(finder_ ? block_samples_ : 0);
}

conditioned_stream conditioned_stream::narrowband_view() const
{
    conditioned_stream view{sample_rate_hz_, mirrored_, /*is_narrowband=*/true};
    view.shared_ = shared_;
    return view;
}

std::int64_t conditioned_stream::end() const
{
    return std::min(shared_->history.end(), hidden_from_.value_or(shared_->history.end()));
}

void conditioned_stream::restart(std::int64_t first_sample)
{
    *shared_ = {sample_history{first_sample}, false, shared_->clipping};
    removers_.clear();
    kept_from_ = first_sample;
    clean_epoch_ = no_epoch;
    window_start_ = window_end_ = 0;
}

std::int64_t conditioned_stream::epoch_samples() const { return blocks_per_epoch * block_samples_; }

void conditioned_stream::keep_from(std::int64_t index)
{
    index = kept_from_ = std::max(std::min(index, end()), kept_from_);
    const std::int64_t epoch_start = round_down(index, epoch_samples());
    // An epoch's first block can go once its tones are known.
    const bool is_past_probe = index >= std::max(epoch_start, start()) + block_samples_;
    if (is_past_probe && !is_envelope())
        std::ignore = remover_for(index);
    shared_->history.keep_from(is_past_probe ? round_down(index, block_samples_) : epoch_start);
    if (!is_narrowband_)
        removers_.erase(removers_.begin(), removers_.lower_bound(epoch_start));
}

bool conditioned_stream::covers(std::int64_t end_index) const
{
    return closed() ||
           end() >= std::max(round_up(end_index, block_samples_), start() + block_samples_);
}

const tone_remover& conditioned_stream::remover_for(std::int64_t index)
{
    const std::int64_t epoch_start = is_narrowband_ ? 0 : round_down(index, epoch_samples());
    const auto [entry, is_new] = removers_.try_emplace(epoch_start, block_samples_);
    const std::int64_t probe_start = std::max(epoch_start, start());
    if (is_new && is_narrowband_) {
        entry->second.add_tone(0);
    } else if (is_new && probe_start + block_samples_ <= end()) {
        shared_->history.read(probe_start, probe_);
        entry->second = finder_->find(probe_);
    }
    return entry->second;
}

void conditioned_stream::condition_block(std::int64_t first, std::span<sample> block)
{
    const std::int64_t from = std::max(first, start());
    const std::int64_t to = std::min(first + block_samples_, end());
    if (to < first + block_samples_ && !closed())
        throw std::logic_error("samples were read before they came");
    if (to - from < block_samples_)
        std::fill(block.begin(), block.end(), sample{});
    if (to <= from)
        return;
    const std::span present = block.subspan(from - first, to - from);
    shared_->history.read(from, present);
    shared_->clipping.add(present.first(present.size() / metered_one_in));
    if (is_narrowband_ && finder_ && !is_envelope()) {
        std::copy(block.begin(), block.end(), probe_.begin());
        finder_->find(probe_).remove_from(present);
    }
    if (!is_envelope())
        remover_for(first).remove_from(present);
    if (mirrored_)
        conjugate(present);
}

bool conditioned_stream::is_clean(std::int64_t first, std::int64_t end_index)
{
    if (first < start() || end_index > end() || is_envelope())
        return false;
    if (first >= clean_epoch_ && end_index <= clean_epoch_ + epoch_samples())
        return true;
    for (std::int64_t index = round_down(first, epoch_samples()); index < end_index;
         index += epoch_samples()) {
        if (remover_for(index).tones() > 0)
            return false;
        clean_epoch_ = index;
    }
    return true;
}

std::span<const sample> conditioned_stream::read(std::int64_t first, std::int64_t count)
{
    if (is_clean(first, first + count)) {
        plain_.resize(std::max(std::ssize(plain_), count));
        const std::span samples = std::span{plain_}.first(count);
        shared_->history.read(first, samples);
        shared_->clipping.add(samples.first(samples.size() / metered_one_in));
        if (mirrored_)
            conjugate(samples);
        return samples;
    }
    const std::int64_t from = round_down(first, block_samples_);
    const std::int64_t to = round_up(first + count, block_samples_);
    if (from < window_start_ || from >= window_end_) {
        window_start_ = window_end_ = from;
    } else if (to - window_start_ > usual_window_blocks * block_samples_ && from > window_start_) {
        std::copy(window_.begin() + (from - window_start_),
                  window_.begin() + (window_end_ - window_start_), window_.begin());
        window_start_ = from;
    }
    window_.resize(std::max(std::ssize(window_), to - window_start_));
    for (; window_end_ < to; window_end_ += block_samples_)
        condition_block(window_end_,
                        std::span{window_}.subspan(window_end_ - window_start_, block_samples_));
    return std::span{window_}.subspan(first - window_start_, count);
}

} // namespace gr::uwbphy::dsp
