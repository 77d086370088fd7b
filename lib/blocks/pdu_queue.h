#pragma once

#include "blocks/drop_log.h"

#include <deque>
#include <optional>

namespace gr::uwbphy::blocks {

/// The messages that wait at a block's port `in`. GNU Radio's own queues have no bound. All calls
/// come on the block's thread.
class pdu_queue
{
public:
    pdu_queue(gr::block& owner, drop_log& drops) : owner_(owner), drops_(drops)
    {
        owner.message_port_register_in(port_);
        owner.set_msg_handler(port_, [this](const pmt::pmt_t& message) { add(message); });
    }

    [[nodiscard]] std::optional<pmt::pmt_t> take()
    {
        // The scheduler may have seen that the source is done before it saw the last PDUs.
        if (waiting_.empty() && !owner_.empty_p(port_))
            return owner_.delete_head_nowait(port_);
        if (waiting_.empty())
            return std::nullopt;
        const pmt::pmt_t oldest = waiting_.front();
        waiting_.pop_front();
        return oldest;
    }

    [[nodiscard]] std::size_t size() const { return waiting_.size() + owner_.nmsgs(port_); }

private:
    void add(const pmt::pmt_t& message)
    {
        constexpr std::size_t most_waiting = 4096;
        if (waiting_.size() < most_waiting)
            waiting_.push_back(message);
        else
            drops_.add("PDUs come faster than the samples are taken; send fewer");
    }

    gr::block& owner_;
    drop_log& drops_;
    const pmt::pmt_t port_ = pmt::mp("in");
    std::deque<pmt::pmt_t> waiting_;
};

} // namespace gr::uwbphy::blocks
