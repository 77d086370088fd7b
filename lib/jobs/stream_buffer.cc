#include "jobs/stream_buffer.h"

#include <gnuradio/uwbphy/core/error.h>

#include <algorithm>
#include <utility>

namespace gr::uwbphy {

class stream_buffer::reader : public sample_source
{
public:
    reader(const stream_buffer& buffer, std::int64_t position) : buffer_(buffer)
    {
        info_ = buffer.info_;
        position_ = position;
    }

    [[nodiscard]] bool is_live() const override { return buffer_.is_live_; }

    [[nodiscard]] sample_view read() override
    {
        const bool was_closed = buffer_.is_closed();
        const std::shared_ptr<const block> next = buffer_.block_at(position_);
        piece_time_ = next ? next->time : std::nullopt;
        if (!next) {
            ended_ = was_closed;
            if (ended_ && buffer_.failure_)
                std::rethrow_exception(buffer_.failure_);
            return {info().format, {}};
        }
        const std::int64_t first = std::exchange(position_, next->end);
        sample_view whole{info().format, next->bytes};
        whole.owner = &(owner_ = next);
        return whole.subview(first - next->start.position, position_ - first);
    }

private:
    const stream_buffer& buffer_;
    std::shared_ptr<const void> owner_; ///< the last block
};

stream_buffer::stream_buffer(sample_source& source)
    : source_(source),
      info_(source.info()),
      is_live_(source.is_live()),
      next_(place_in(source, source.position())),
      end_(next_.position)
{
}

void stream_buffer::fill()
{
    sample_view piece;
    try {
        piece = source_.read();
    } catch (const io_error&) {
        failure_ = std::current_exception();
    }
    if (failure_ || source_.ended())
        return close();
    if (const std::optional<radio_time> time = source_.piece_time())
        next_time_ = time;
    if (piece.bytes.empty())
        return;
    if (next_time_)
        next_.set_time(*next_time_, info_.sample_rate_hz);
    auto fresh = std::make_shared<const block>(
        block{next_,
              std::exchange(next_time_, std::nullopt),
              next_.position + static_cast<std::int64_t>(piece.size()),
              {piece.bytes.begin(), piece.bytes.end()}});
    next_.advance_to(fresh->end);
    const std::scoped_lock lock{mutex_};
    end_ = fresh->end;
    blocks_.push_back(std::move(fresh));
}

void stream_buffer::keep_from(std::int64_t position)
{
    const std::scoped_lock lock{mutex_};
    while (!blocks_.empty() && blocks_.front()->end <= position)
        blocks_.pop_front();
}

std::shared_ptr<const stream_buffer::block> stream_buffer::block_at(std::int64_t position) const
{
    const std::scoped_lock lock{mutex_};
    const auto found = std::partition_point(
        blocks_.begin(), blocks_.end(), [&](const auto& each) { return each->end <= position; });
    return found == blocks_.end() || (*found)->start.position > position ? nullptr : *found;
}

std::pair<std::unique_ptr<sample_source>, stream_place>
stream_buffer::reader_at(std::int64_t position) const
{
    const std::shared_ptr<const block> first = block_at(position);
    stream_place start = first ? first->start : stream_place{};
    start.advance_to(position);
    return {std::make_unique<reader>(*this, position), start};
}

} // namespace gr::uwbphy
