#pragma once

#include "blocks/log.h"

#include <gnuradio/block.h>

#include <atomic>
#include <bit>

namespace gr::uwbphy::blocks {

/// Whether the event with this number is worth a line in the log: the first ones, and then ever
/// fewer.
[[nodiscard]] inline bool is_worth_logging(std::int64_t count)
{
    constexpr std::int64_t always_logged = 16;
    return count <= always_logged || std::has_single_bit(static_cast<std::uint64_t>(count));
}

/// Counts the frames that a block drops, and tells of each at its port `dropped`.
class drop_log
{
public:
    drop_log(gr::block& owner, gr::logger_ptr logger) : owner_(owner), logger_(std::move(logger))
    {
        owner.message_port_register_out(port_);
    }

    ~drop_log()
    {
        if (waiting_ > 0)
            log_warning(logger_, "dropped " + std::to_string(waiting_) +
                                     " that still waited when the flowgraph stopped");
    }

    [[nodiscard]] std::int64_t count() const { return count_ + waiting_; }

    void add(const std::string& reason)
    {
        if (is_worth_logging(++count_))
            log_warning(logger_, "dropped " + std::to_string(count_) + " so far: " + reason);
        const pmt::pmt_t counted =
            pmt::dict_add(pmt::make_dict(), pmt::mp("count"), pmt::from_long(count_));
        owner_.message_port_pub(port_, pmt::dict_add(counted, pmt::mp("reason"), pmt::mp(reason)));
    }

    void start() { waiting_ = 0; }

    /// A block cannot tell a stop from a lock, so it keeps the frames that wait. They count as
    /// dropped until it starts again.
    void stop(std::size_t waiting_frames)
    {
        waiting_ = static_cast<std::int64_t>(waiting_frames);
        if (!is_worth_logging(count_))
            log_warning(logger_, "dropped " + std::to_string(count_) + " in all");
    }

private:
    gr::block& owner_;
    gr::logger_ptr logger_;
    const pmt::pmt_t port_ = pmt::mp("dropped");
    std::atomic<std::int64_t> count_ = 0;
    std::atomic<std::int64_t> waiting_ = 0;
};

} // namespace gr::uwbphy::blocks
