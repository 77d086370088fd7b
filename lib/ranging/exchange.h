#pragma once

#include "core/units.h"
#include "ranging/party.h"
#include "ranging/trust.h"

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
    std::uint64_t nonce = mac::fresh_nonce();
    std::optional<std::uint64_t> peer_nonce = {}; ///< from its first message on
    bool sts_ok = true;                           ///< of all that it has received
    bool mics_ok = true;
    bool likely_blocked = false;
    double deviation_s = 0;

    /// Whether this is the message that it awaits. A secured one must have both nonces, so one of
    /// any other exchange is not.
    [[nodiscard]] bool is_answered_by(const ranging_message& message,
                                      const exchange_plan& plan) const;
    /// Takes in the nonce of a message of this exchange, and checks its MIC.
    void authenticate(const ranging_message& message, const frame_report& frame,
                      const exchange_plan& plan);
    /// Takes in a frame whose arrival time goes into the range.
    void note(const frame_report& frame);

    /// Without its sequence number, frame counter and MIC.
    [[nodiscard]] ranging_message message(ranging_message::kinds kind,
                                          ranging_message::methods method,
                                          const exchange_plan& plan,
                                          std::vector<std::int64_t> stamps) const;
    /// Asks for this side's MMS packet at `packet_sent`, and for a search for the other side's.
    void exchange_packets(const exchange_plan& plan, radio_time expected, double ppm,
                          actions& out) const;

    /// A range without a distance, which is never trusted.
    [[nodiscard]] range_report report(const exchange_plan& plan, bool is_initiator) const;
    /// `from_peer` is the other side's last message, which tells what it made of the frames that it
    /// got.
    [[nodiscard]] range_report measured_range(const exchange_plan& plan, bool is_initiator,
                                              const ranging_message& from_peer,
                                              const exchange_intervals& intervals) const;
    /// The MMS range, from the other side's report.
    [[nodiscard]] range_report packet_range(const exchange_plan& plan, bool is_initiator,
                                            const ranging_message& from_peer) const;

private:
    [[nodiscard]] trust_evidence evidence(const exchange_plan& plan) const;
};

/// So many of a sender's seconds after its frame, on the receiver's clock.
[[nodiscard]] inline radio_time after(const frame_report& frame, double seconds)
{
    return frame.time_of(frame.rmarker) + seconds / (1 + frame.clock_ppm * per_ppm);
}

/// The frame's message, if it is for this device and of the sort that the plan has: a kit's or our
/// own, and secured or not.
[[nodiscard]] std::optional<ranging_message> message_in(const frame_report& frame,
                                                        const exchange_plan& plan);

} // namespace gr::uwbphy::ranging
