#pragma once

#include <gnuradio/uwbphy/engine/recording_decoder.h>

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

namespace gr::uwbphy {

/// A recording_decoder for samples that are handed to it, and that several jobs decode. One thread
/// of its own feeds the jobs and gives their frames, so those come even while no samples do.
class pushed_decoder
{
public:
    struct progress {
        receiver_counts counts;
        std::int64_t waiting_samples; ///< that it has taken, and not yet decoded
    };
    using listener = std::function<void(std::vector<frame_report>, const progress&)>;

    /// `stream` has the format of one antenna. `deliver` is called from that thread. Throws
    /// input_error.
    pushed_decoder(const settings& options, recording_info stream, std::size_t antennas,
                   std::int64_t first_sample, int jobs, listener deliver);

    /// Of the next sample.
    void set_time(radio_time time) { next_time_ = time; }
    /// It takes a piece for each antenna, and waits while the jobs are behind. It throws what they
    /// have thrown, as does finish().
    void push(std::span<const sample_view> pieces);
    /// Waits for the last frame.
    void finish();
    /// No frame is delivered from now until the next of those two calls.
    void pause() { thread_ = {}; }

private:
    class source;

    /// The thread's side of it is the source's read().
    struct handover {
        std::mutex mutex;
        std::condition_variable changed;
        enum { none, offered, being_read, closed, done } state = none;
        sample_view piece;
        std::optional<radio_time> time;
        std::exception_ptr failure;
    };

    void hand_over(decltype(handover::state) state, sample_view piece);
    void run(const std::stop_token& stop);

    handover handover_;
    listener deliver_;
    recording_decoder decoder_;
    std::optional<radio_time> next_time_;
    std::vector<std::byte> rows_;
    std::jthread thread_;
};

} // namespace gr::uwbphy
