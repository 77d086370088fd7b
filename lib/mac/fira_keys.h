#pragma once

#include "coding/sts_sequence.h"

namespace gr::uwbphy::mac {

/// The settings of a FiRa session that its static STS depends on, as FiRa numbers them.
struct fira_session {
    std::uint8_t ranging_round_usage = 0;
    std::uint8_t multi_node_mode = 0;
    std::uint8_t channel = 0;
    std::uint16_t slot_us = 0;
    std::uint8_t fcs_type = 0;
    std::uint8_t rframe_config = 0;
    std::uint8_t preamble_code = 0;
    std::uint8_t sfd = 0;
    std::uint8_t psdu_rate = 0;
    std::uint8_t preamble_duration = 0;
    std::uint32_t id = 0;
    std::array<std::uint8_t, 8> upper_iv{}; ///< phyVUpper64
};

/// The control message gives a slot's number eight bits.
inline constexpr std::int64_t most_fira_slots = 256;

/// The STS of slot 0.
[[nodiscard]] coding::sts_seed fira_static_sts(const fira_session& session);

/// A static STS differs from slot to slot of a ranging round, and repeats in every round: octets 8
/// to 11 of its IV are the slot's number.
[[nodiscard]] coding::sts_seed in_fira_slot(coding::sts_seed seed, std::uint32_t slot);

} // namespace gr::uwbphy::mac
