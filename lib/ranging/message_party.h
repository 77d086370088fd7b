#pragma once

#include "ranging/exchange.h"

namespace gr::uwbphy::ranging {

/// What both sides of an exchange of 802.15.4 messages have in common.
class message_party : public party
{
public:
    void on_packet(const frame_report& packet) final
    {
        // One that comes sooner was checked against the STS of an earlier exchange.
        if (open_ && open_->awaited == ranging_message::kinds::report) {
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
        if (message.secured)
            message.secured->frame_counter = frame_counter_++;
        out.messages.push_back({signed_frame(message, plan_.keys), rmarker});
    }

    /// Ends the open exchange without a distance.
    virtual void fail(const char* cause, actions& out) = 0;

    exchange_plan plan_;
    ranging_message::methods method_; ///< a responder's is as the poll asked
    std::optional<exchange> open_;
    std::int64_t over_ = 0;

private:
    std::uint8_t sequence_ = 0;
    /// It starts at random, so that a header has 96 bits that differ from those of an earlier run.
    std::uint32_t frame_counter_ = static_cast<std::uint32_t>(mac::fresh_nonce());
};

} // namespace gr::uwbphy::ranging
