#pragma once

#include "ranging/party.h"

/// The ranging of the DS-UWB text (7.5.11 and 8.17). After the ranging command and its answer, A
/// sends two tokens. B holds the first for the reply time and the second for twice that, so its
/// clock's error cancels.
namespace gr::uwbphy::ranging {

/// The command's timeout has one octet of microseconds.
inline constexpr double longest_token_timeout_s = 255e-6;

/// The longest frame of the exchange, without its FCS.
[[nodiscard]] std::size_t longest_token_frame_octets();

/// As make_initiator() and make_responder().
[[nodiscard]] std::unique_ptr<party> make_token_initiator(const exchange_plan& plan,
                                                          std::int64_t count);
[[nodiscard]] std::unique_ptr<party> make_token_responder(const exchange_plan& plan);

} // namespace gr::uwbphy::ranging
