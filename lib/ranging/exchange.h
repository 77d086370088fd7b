#pragma once

#include "core/units.h"
#include "ranging/party.h"

namespace gr::uwbphy::ranging {

/// One side's view of the exchange under way.
struct exchange {
    std::string peer;
    std::int64_t round;
    radio_time poll;
    ranging_message::kinds awaited;
    radio_time deadline;
    radio_time response = {};
    radio_time final = {};
    radio_time packet_sent = {};
    std::optional<frame_report> packet = {};
    std::optional<bool> sts_ok = {}; ///< of all that it has received
    bool likely_blocked = false;
    double deviation_s = 0;

    /// Takes in a frame whose arrival time goes into the range.
    void note(const frame_report& frame)
    {
        if (frame.sts_ok)
            sts_ok = sts_ok.value_or(true) && *frame.sts_ok;
        likely_blocked = likely_blocked || frame.likely_blocked;
        deviation_s = std::max(deviation_s, frame.rmarker_deviation_s);
    }

    [[nodiscard]] bool is_answered_by(const ranging_message& message,
                                      const exchange_plan& plan) const
    {
        return message.kind == awaited && message.source == peer &&
               message.destination == plan.address && message.is_dw1000 == plan.is_dw1000 &&
               (plan.is_dw1000 || message.round == static_cast<std::uint16_t>(round));
    }

    [[nodiscard]] ranging_message message(ranging_message::kinds kind,
                                          ranging_message::methods method,
                                          const exchange_plan& plan,
                                          std::vector<std::int64_t> stamps) const
    {
        return {.kind = kind,
                .is_dw1000 = plan.is_dw1000,
                .source = plan.address,
                .destination = peer,
                .stamps = std::move(stamps),
                .method = method,
                .round = static_cast<std::uint16_t>(round),
                .sts_ok = sts_ok.value_or(false),
                .likely_blocked = likely_blocked,
                .deviation_s = deviation_s};
    }

    /// Without a distance yet. `from_peer` tells what the other side made of the frames that it
    /// got.
    [[nodiscard]] range_report report(const exchange_plan& plan, bool is_initiator,
                                      const ranging_message* from_peer = nullptr) const
    {
        range_report range{round, is_initiator ? plan.address : peer,
                           is_initiator ? peer : plan.address};
        range.time_s = poll.seconds();
        if (from_peer == nullptr)
            return range;
        // A kit's message cannot say whether its sender saw a valid STS.
        range.trusted = sts_ok ? std::optional{*sts_ok && from_peer->sts_ok} : std::nullopt;
        range.likely_blocked = likely_blocked || from_peer->likely_blocked;
        return range;
    }

    /// The MMS range, from the other side's report.
    [[nodiscard]] range_report packet_range(const exchange_plan& plan, bool is_initiator,
                                            const ranging_message& from_peer) const;
};

/// So many of a sender's seconds after its frame, on the receiver's clock.
[[nodiscard]] inline radio_time after(const frame_report& frame, double seconds)
{
    return frame.time_of(frame.rmarker) + seconds / (1 + frame.clock_ppm * per_ppm);
}

[[nodiscard]] inline std::optional<ranging_message> message_in(const frame_report& frame)
{
    return frame.fcs_ok == false ? std::nullopt : ranging_message::parse(frame.psdu);
}

inline range_report exchange::packet_range(const exchange_plan& plan, bool is_initiator,
                                           const ranging_message& from_peer) const
{
    range_report range = report(plan, is_initiator, &from_peer);
    range.method = "mms";
    const radio_time arrival = packet->time_of(packet->rmarker);
    if (is_initiator)
        range.measure({plan.counts_from(packet_sent, arrival),
                       from_peer.interval(1, 0),
                       {},
                       {},
                       packet->clock_ppm,
                       0,
                       deviation_s,
                       from_peer.deviation_s},
                      plan.counts_per_s);
    else
        range.measure({from_peer.interval(0, 1),
                       plan.counts_from(arrival, packet_sent),
                       {},
                       {},
                       (1 / (1 + packet->clock_ppm * per_ppm) - 1) / per_ppm,
                       0,
                       from_peer.deviation_s,
                       deviation_s},
                      plan.counts_per_s);
    return range;
}

} // namespace gr::uwbphy::ranging
