#include "ranging/exchange.h"

namespace gr::uwbphy::ranging {

std::optional<ranging_message> message_in(const frame_report& frame, const exchange_plan& plan)
{
    using enum ranging_message::methods;
    std::optional<ranging_message> message =
        frame.fcs_ok == false ? std::nullopt : ranging_message::parse(frame.psdu);
    const bool fits = message && message->destination == plan.address &&
                      message->is_dw1000 == plan.is_dw1000 &&
                      message->secured.has_value() == plan.is_secured() &&
                      (message->method == mms) == (plan.method == mms) &&
                      (!plan.is_dw1000 || message->method == double_sided);
    return fits ? message : std::nullopt;
}

bool exchange::is_answered_by(const ranging_message& message, const exchange_plan& plan) const
{
    const bool has_nonces =
        !message.secured || (message.secured->answered_nonce == nonce &&
                             message.secured->nonce == peer_nonce.value_or(message.secured->nonce));
    return message.kind == awaited && message.source == peer && has_nonces &&
           (plan.is_dw1000 || message.round == static_cast<std::uint16_t>(round));
}

void exchange::authenticate(const ranging_message& message, const frame_report& frame,
                            const exchange_plan& plan)
{
    if (!message.secured)
        return;
    peer_nonce = message.secured->nonce;
    mics_ok = mics_ok && is_authentic(message, frame.psdu, plan.keys);
}

void exchange::note(const frame_report& frame)
{
    sts_ok = sts_ok && frame.sts_ok == true;
    likely_blocked = likely_blocked || frame.likely_blocked;
    deviation_s = std::max(deviation_s, frame.rmarker_deviation_s);
}

ranging_message exchange::message(ranging_message::kinds kind, ranging_message::methods method,
                                  const exchange_plan& plan, std::vector<std::int64_t> stamps) const
{
    ranging_message built{.kind = kind,
                          .is_dw1000 = plan.is_dw1000,
                          .source = plan.address,
                          .destination = peer,
                          .stamps = std::move(stamps),
                          .method = method,
                          .round = static_cast<std::uint16_t>(round),
                          .sts_ok = plan.has_sts && sts_ok && mics_ok,
                          .likely_blocked = likely_blocked,
                          .deviation_s = deviation_s};
    if (plan.is_secured())
        built.secured = {.nonce = nonce, .answered_nonce = peer_nonce.value_or(0)};
    return built;
}

void exchange::exchange_packets(const exchange_plan& plan, radio_time expected, double ppm,
                                actions& out) const
{
    out.packet = {packet_sent, plan.keys.packet_sts(nonce, peer_nonce.value_or(0))};
    out.expected_packet = {expected, ppm, plan.keys.packet_sts(peer_nonce.value_or(0), nonce)};
}

trust_evidence exchange::evidence(const exchange_plan& plan) const
{
    return {.has_sts = plan.has_sts,
            .is_key_secret = plan.keys.is_secret(),
            .is_secured = plan.is_secured(),
            .mics_ok = mics_ok,
            .sts_ok = sts_ok};
}

range_report exchange::report(const exchange_plan& plan, bool is_initiator) const
{
    range_report range{round, is_initiator ? plan.address : peer,
                       is_initiator ? peer : plan.address};
    range.time_s = poll.seconds();
    evidence(plan).judge(range);
    return range;
}

range_report exchange::measured_range(const exchange_plan& plan, bool is_initiator,
                                      const ranging_message& from_peer,
                                      const exchange_intervals& intervals) const
{
    range_report range = report(plan, is_initiator);
    range.likely_blocked = likely_blocked || from_peer.likely_blocked;
    range.method = from_peer.method == ranging_message::methods::mms ? "mms" : "";
    range.measure(intervals, plan.counts_per_s);
    trust_evidence found = evidence(plan);
    found.peers_ok = from_peer.sts_ok;
    found.judge(range);
    return range;
}

range_report exchange::packet_range(const exchange_plan& plan, bool is_initiator,
                                    const ranging_message& from_peer) const
{
    const radio_time arrival = packet->time_of(packet->rmarker);
    const exchange_intervals intervals =
        is_initiator
            ? exchange_intervals{.round_a = plan.counts_from(packet_sent, arrival),
                                 .reply_b = from_peer.interval(1, 0),
                                 .ppm = packet->clock_ppm,
                                 .deviation_a_s = deviation_s,
                                 .deviation_b_s = from_peer.deviation_s}
            : exchange_intervals{.round_a = from_peer.interval(0, 1),
                                 .reply_b = plan.counts_from(arrival, packet_sent),
                                 .ppm = (1 / (1 + packet->clock_ppm * per_ppm) - 1) / per_ppm,
                                 .deviation_a_s = from_peer.deviation_s,
                                 .deviation_b_s = deviation_s};
    return measured_range(plan, is_initiator, from_peer, intervals);
}

} // namespace gr::uwbphy::ranging
