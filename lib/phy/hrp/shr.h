#pragma once

#include "coding/scrambler.h"
#include "phy/hrp/band.h"
#include "phy/hrp/tables.h"
#include <gnuradio/uwbphy/phy/frame_plan.h>

/// The synchronisation header: SYNC and SFD.
namespace gr::uwbphy::phy::hrp {

/// Throws input_error if the pulse cannot be loaded.
[[nodiscard]] sync::preamble describe_preamble(const spread_code& code, const band& place,
                                               const settings& options, double sample_rate_hz);

/// A plan that holds SYNC, the SFD and the RMARKER so far.
[[nodiscard]] frame_plan plan_shr(const sync::preamble& preamble, int sync_symbols);

[[nodiscard]] std::span<const std::int64_t> standard_sync_lengths();
[[nodiscard]] bool is_standard_sync_length(std::int64_t symbols);
/// The standard length that a count of received symbols is near, or else the count.
[[nodiscard]] std::int64_t nominal_sync_length(std::int64_t counted_symbols);

/// The scrambler's first state comes from the preamble code (802.15.8, 11.2.3.4).
[[nodiscard]] coding::scrambler scrambler_for(const ternary_code& code);

} // namespace gr::uwbphy::phy::hrp
