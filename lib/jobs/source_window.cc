#include "jobs/source_window.h"

#include "dsp/conversion.h"
#include "dsp/vector_ops.h"

#include <algorithm>

namespace gr::uwbphy {
namespace {

constexpr std::int64_t most_kept_samples = 1 << 22;
constexpr std::int64_t converted_samples = 1 << 16; ///< at a time, at the least

} // namespace

source_window::source_window(source_opener open, bool is_mirrored)
    : open_(std::move(open)), is_mirrored_(is_mirrored)
{
    reopen_at(0);
    length_ = source_->info().samples;
}

bool source_window::covers(std::int64_t end_index) const
{
    return !length_ || end_index <= *length_;
}

std::span<const sample> source_window::read(std::int64_t first, std::int64_t count)
{
    if (first < kept_first_ || first > kept_end() + most_kept_samples / 2)
        reopen_at(first - 4 * converted_samples);
    if (first + count > kept_end()) {
        if (std::ssize(kept_) > most_kept_samples) {
            const std::int64_t dropped = std::min(first - kept_first_, most_kept_samples / 2);
            kept_.erase(kept_.begin(), kept_.begin() + dropped);
            kept_first_ += dropped;
        }
        read_to(first + count + converted_samples);
    }
    return std::span{kept_}.subspan(first - kept_first_, count);
}

void source_window::reopen_at(std::int64_t first)
{
    unread_ = {};
    source_ = open_(
        std::clamp<std::int64_t>(first, 0, length_.value_or(std::max<std::int64_t>(first, 0))));
    kept_.clear();
    kept_first_ = first;
}

void source_window::read_to(std::int64_t end)
{
    std::int64_t next = std::max<std::int64_t>(kept_end(), 0);
    kept_.resize(end - kept_first_);
    while (next < end && (unread_.size() > 0 || !source_->ended())) {
        if (unread_.size() == 0)
            unread_ = source_->read();
        const auto left = static_cast<std::int64_t>(unread_.size());
        const std::int64_t skipped =
            std::clamp<std::int64_t>(next - (source_->position() - left), 0, left);
        const std::int64_t count = std::min(left - skipped, end - next);
        const std::span converted = std::span{kept_}.subspan(next - kept_first_, count);
        dsp::to_floats(unread_.subview(skipped, count), converted.data());
        if (is_mirrored_)
            dsp::conjugate(converted);
        unread_ = unread_.subview(skipped + count, left - skipped - count);
        next += count;
    }
}

} // namespace gr::uwbphy
