#pragma once

#include "ranging/exchange.h"

namespace gr::uwbphy::ranging {

/// What both sides of an exchange of 802.15.4 messages have in common.
class message_party : public party
{
public:
    void on_packet(const frame_report& packet) final
    {
        if (open_) {
            open_->packet = packet;
            open_->note(packet);
        }
    }

    void on_late(actions& out) final
    {
        if (open_)
            fail(late_burst_cause, out);
    }

    [[nodiscard]] std::int64_t exchanges() const final { return over_; }

protected:
    explicit message_party(exchange_plan plan) : plan_(std::move(plan)), method_(plan_.method) {}

    void send(ranging_message::kinds kind, std::vector<std::int64_t> stamps, radio_time rmarker,
              actions& out)
    {
        ranging_message message = open_->message(kind, method_, plan_, std::move(stamps));
        message.sequence = sequence_++;
        out.messages.push_back({message.build(), rmarker});
    }

    /// Ends the open exchange without a distance.
    virtual void fail(const char* cause, actions& out) = 0;

    exchange_plan plan_;
    ranging_message::methods method_; ///< a responder's is as the poll asked
    std::optional<exchange> open_;
    std::int64_t over_ = 0;

private:
    std::uint8_t sequence_ = 0;
};

} // namespace gr::uwbphy::ranging
