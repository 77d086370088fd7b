#pragma once

#include "coding/sts_sequence.h"

namespace gr::uwbphy::mac {

/// The keys of our own secured ranging exchanges, all derived from the user's STS key and IV.
///
/// Each side draws a random nonce for each exchange, and sends it as the key source of its frames.
/// - A frame's STS is derived from its MAC header, which holds that nonce and a frame counter. So
/// no
///   STS comes twice, although nothing is stored between runs, and a receiver that has decoded the
///   header can check the STS of the very first frame.
/// - The MIC covers the header, the timestamps and the other side's nonce. That last shows the
/// other
///   side that the frame, and so its STS, was made during this exchange.
///
/// The poll answers no nonce. The responder learns that it was fresh from the initiator's next
/// message, which has the poll's nonce beside the responder's own.
class ranging_keys
{
public:
    explicit ranging_keys(const coding::sts_seed& root);

    /// False for the keys that the standards publish.
    [[nodiscard]] bool is_secret() const { return is_secret_; }

    /// Nothing unless the frame is one of our secured messages. Only its start is read, so the FCS
    /// may follow.
    [[nodiscard]] std::optional<coding::sts_seed> sts_of(std::span<const std::uint8_t> frame) const;
    /// An MMS packet has no header, so the STS of its RIFs comes from both nonces.
    [[nodiscard]] coding::sts_seed packet_sts(std::uint64_t sender_nonce,
                                              std::uint64_t receiver_nonce) const;

    /// `frame` must be one of our secured messages, and end with its MIC.
    void write_mic(std::span<std::uint8_t> frame) const;
    [[nodiscard]] bool has_right_mic(std::span<const std::uint8_t> frame) const;

private:
    [[nodiscard]] coding::mic_64 mic_for(std::span<const std::uint8_t> frame) const;

    coding::aes_block master_key_;
    bool is_secret_;
};

/// From OpenSSL's generator, which no seed affects.
[[nodiscard]] std::uint64_t fresh_nonce();

} // namespace gr::uwbphy::mac
