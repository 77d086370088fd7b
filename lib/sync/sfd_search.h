#pragma once

#include "sync/preamble.h"

#include <span>

namespace gr::uwbphy::sync {

struct sfd_match {
    const delimiter* sfd = nullptr; ///< the expected one, another that fits far better, or none
    std::int64_t first_symbol = 0;
    bool is_open = false; ///< later symbols may change it
};

/// Finds the delimiter by maximum likelihood. `amplitudes` are matched-filtered symbols, 1 for
/// SYNC, that begin within SYNC and run past the delimiter; `variance` is their complex noise's.
///
/// Each hypothesis is SYNC up to some symbol, then a delimiter, then symbols that do not
/// correlate. Against no signal at all, a symbol y that should be s scores 2 s y − s².
[[nodiscard]] sfd_match find_sfd(const preamble& wanted, std::span<const float> amplitudes,
                                 double variance);

/// The same where no delimiter is expected. If SYNC just ends, it gives the preamble's empty one.
[[nodiscard]] sfd_match find_any_sfd(const preamble& wanted, std::span<const float> amplitudes,
                                     double variance);

} // namespace gr::uwbphy::sync
