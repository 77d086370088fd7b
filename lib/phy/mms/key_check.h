#pragma once

#include "phy/link_state.h"
#include "phy/mms/packet_combiner.h"
#include "sync/toa_estimator.h"

namespace gr::uwbphy::phy::mms {

/// Without RSFs to go by, each key costs a search, so only the next few are tried.
inline constexpr std::int64_t most_blind_keys = 4;

struct key_verdict {
    std::optional<combination> all = {}; ///< if a key fits
    double score = 0;
    std::int64_t candidate = 0; ///< which of the schedule's that is
};

/// Over all RIFs, on the clock that was fitted to them.
[[nodiscard]] sync::keyed_sums sum_rifs(const mms_mode& mode, fragment_reader& reader,
                                        const combination& all, std::span<const float> signs,
                                        std::span<const sample> filter, std::int64_t first_tap);

/// Adds the RIFs with each likely key. That key is right if its signs fit the pulses: as in an
/// STS, the score of a wrong one exceeds t with a probability below exp(−t² / 2) for each clock,
/// delay and phase that was tried.
[[nodiscard]] key_verdict try_keys(const mms_mode& mode, fragment_reader& reader,
                                   packet_combiner& combiner,
                                   const std::optional<combination>& rsfs, const link_state& link);

} // namespace gr::uwbphy::phy::mms
