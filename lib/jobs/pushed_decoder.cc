#include "jobs/pushed_decoder.h"

#include "dsp/conversion.h"

#include <algorithm>
#include <utility>

namespace gr::uwbphy {

class pushed_decoder::source : public sample_source
{
public:
    source(handover& shared, recording_info stream, std::size_t antennas, std::int64_t first_sample)
        : shared_(shared)
    {
        info_ = std::move(stream);
        info_.format.channels = static_cast<int>(antennas);
        position_ = first_sample;
    }

    [[nodiscard]] sample_view read() override
    {
        constexpr std::chrono::milliseconds patience{2}; // frames wait so long in a pause
        std::unique_lock lock{shared_.mutex};
        if (shared_.state == handover::being_read) {
            shared_.state = handover::none;
            shared_.changed.notify_all();
        }
        shared_.changed.wait_for(lock, patience, [&] { return shared_.state != handover::none; });
        ended_ = shared_.state == handover::closed;
        piece_time_.reset();
        if (shared_.state != handover::offered)
            return {info_.format, {}};
        shared_.state = handover::being_read;
        piece_time_ = shared_.time;
        const sample_view piece{info_.format, shared_.piece.bytes};
        position_ += static_cast<std::int64_t>(piece.size());
        return piece;
    }

private:
    handover& shared_;
};

pushed_decoder::pushed_decoder(const settings& options, recording_info stream, std::size_t antennas,
                               std::int64_t first_sample, int jobs, listener deliver)
    : deliver_(std::move(deliver)),
      decoder_(std::make_shared<source>(handover_, std::move(stream), antennas, first_sample),
               options, {.jobs = jobs})
{
}

void pushed_decoder::push(std::span<const sample_view> pieces)
{
    sample_view piece = pieces.front();
    if (pieces.size() > 1) {
        std::vector<const void*> channels(pieces.size());
        std::ranges::transform(pieces, channels.begin(),
                               [](sample_view each) { return each.bytes.data(); });
        rows_.resize(pieces.size() * piece.bytes.size());
        dsp::interleave(piece.format, channels, piece.size(), rows_.data());
        piece.bytes = rows_;
    }
    if (!piece.bytes.empty())
        hand_over(handover::offered, piece);
}

void pushed_decoder::finish() { hand_over(handover::closed, {}); }

void pushed_decoder::hand_over(decltype(handover::state) state, sample_view piece)
{
    std::unique_lock lock{handover_.mutex};
    if (handover_.state == handover::none) {
        if (!thread_.joinable())
            thread_ = std::jthread{[this](const std::stop_token& stop) { run(stop); }};
        handover_.state = state;
        handover_.piece = piece;
        handover_.time = std::exchange(next_time_, std::nullopt);
        handover_.changed.notify_all();
    }
    handover_.changed.wait(lock, [&] {
        return handover_.state == handover::none || handover_.state == handover::done;
    });
    if (handover_.failure)
        std::rethrow_exception(handover_.failure);
}

void pushed_decoder::run(const std::stop_token& stop)
{
    std::exception_ptr failure;
    try {
        while (!decoder_.done()) {
            if (stop.stop_requested())
                return;
            std::vector<frame_report> frames = decoder_.step();
            deliver_(std::move(frames),
                     {decoder_.counts(), decoder_.source().position() - decoder_.position()});
        }
    } catch (...) {
        failure = std::current_exception();
    }
    const std::scoped_lock lock{handover_.mutex};
    handover_.state = handover::done;
    handover_.failure = failure;
    handover_.changed.notify_all();
}

} // namespace gr::uwbphy
