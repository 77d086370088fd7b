#include "dsp/sample_history.h"

#include "dsp/conversion.h"
#include <gnuradio/uwbphy/core/error.h>

#include <algorithm>
#include <utility>

namespace gr::uwbphy::dsp {
namespace {

constexpr std::size_t large_bytes = 16U << 20U;

} // namespace

sample_format sample_history::format() const
{
    return borrowed_.channel ? of_one_channel(borrowed_.format) : borrowed_.format;
}

void sample_history::borrow(sample_view piece)
{
    if (piece.bytes.empty())
        return;
    if (end() > start_ && piece.format != borrowed_.format)
        throw input_error("the sample format changed in mid-stream; use one format throughout");
    borrowed_ = piece.subview(0, piece.size());
    end_ = kept_start_ + static_cast<std::int64_t>(kept().size() + borrowed_.size());
}

sample_view sample_history::kept() const
{
    return held_owner_ ? held_ : sample_view{format(), kept_bytes_};
}

void sample_history::keep_from(std::int64_t index)
{
    index = std::clamp(index, kept_start_, end());
    if (maker_ != nullptr) {
        kept_start_ = index;
        return;
    }
    const std::int64_t borrowed_start = end() - static_cast<std::int64_t>(borrowed_.size());
    if (borrowed_.owner != nullptr && !borrowed_.bytes.empty() && index >= borrowed_start) {
        kept_bytes_.clear();
        kept_start_ = borrowed_start;
        held_ = borrowed_;
        held_owner_ = *std::exchange(held_.owner, nullptr);
    } else {
        if (held_owner_)
            copy_from(std::min(index, borrowed_start), held_);
        held_owner_.reset();
        copy_from(index, borrowed_);
    }
    // Now and then, the memory that one long frame took is given back.
    constexpr std::int64_t review_samples = 1 << 26;
    if (end_ % review_samples < static_cast<std::int64_t>(borrowed_.size()) &&
        kept_bytes_.capacity() > std::max(large_bytes / 2, 4 * kept_bytes_.size()))
        kept_bytes_.shrink_to_fit();
    borrowed_.bytes = {};
}

/// Appends the piece that follows the copied samples, and drops from both what lies before `index`.
void sample_history::copy_from(std::int64_t index, sample_view fresh)
{
    const auto unwanted = static_cast<std::size_t>(index - kept_start_);
    const std::size_t unwanted_bytes = unwanted * format().sample_bytes();
    // Waiting until most is unwanted keeps the cost of moving the rest small.
    const std::size_t moved_bytes =
        kept_bytes_.size() - std::min(unwanted_bytes, kept_bytes_.size());
    if (unwanted_bytes >= std::max(moved_bytes / 2, std::min(6 * moved_bytes, large_bytes))) {
        const std::size_t from_kept = std::min(unwanted_bytes, kept_bytes_.size());
        kept_bytes_.erase(kept_bytes_.begin(),
                          kept_bytes_.begin() + static_cast<std::ptrdiff_t>(from_kept));
        const std::size_t passed = (unwanted_bytes - from_kept) / format().sample_bytes();
        fresh = fresh.subview(passed, fresh.size() - passed);
        kept_start_ += static_cast<std::int64_t>(unwanted);
    }
    const std::size_t old_bytes = kept_bytes_.size();
    const std::size_t bytes = old_bytes + fresh.size() * format().sample_bytes();
    if (bytes > kept_bytes_.capacity())
        kept_bytes_.reserve(2 * bytes); // fresh pages cost more than the copy
    if (fresh.format == format()) {
        kept_bytes_.insert(kept_bytes_.end(), fresh.bytes.begin(), fresh.bytes.end());
    } else {
        kept_bytes_.resize(bytes);
        pick_channel(fresh, kept_bytes_.data() + old_bytes);
    }
}

std::array<sample_view, 2> sample_history::stored(std::int64_t first, std::size_t count) const
{
    if (first < kept_start_ || first + static_cast<std::int64_t>(count) > end())
        throw std::logic_error("samples were read from outside the history");
    const sample_view older = kept();
    const std::size_t older_size = older.size();
    const auto offset = static_cast<std::size_t>(first - kept_start_);
    const std::size_t older_offset = std::min(offset, older_size);
    const std::size_t from_older = std::min(count, older_size - older_offset);
    return {older.subview(older_offset, from_older),
            borrowed_.subview(offset - older_offset, count - from_older)};
}

std::span<const std::byte> sample_history::memory_of(std::int64_t first, std::int64_t count) const
{
    if (maker_ != nullptr || first < kept_start_ || first >= end())
        return {};
    const auto [older, newer] = stored(first, std::min(count, end() - first));
    return newer.bytes.empty() ? older.bytes : newer.bytes;
}

void sample_history::read(std::int64_t first, std::span<sample> out) const
{
    if (maker_ != nullptr)
        return maker_->make(first, out);
    const auto [older, newer] = stored(first, out.size());
    if (older.bytes.empty())
        return to_floats(newer, out.data());
    to_floats(older, out.data());
    to_floats(newer, out.data() + older.size());
}

} // namespace gr::uwbphy::dsp
