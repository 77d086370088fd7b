#pragma once

namespace gr::uwbphy::sync {

/// What came of following a detection.
enum class acquisition_verdict {
    false_alarm,
    other_code,   ///< it repeats, but does not despread to a channel's response
    no_sfd,       ///< a true preamble, which did not end as it should
    bad_training, ///< the SFD came, and what follows it before the header is not valid
    tentative,    ///< it may still be noise; only its decoder can tell
    acquired
};

} // namespace gr::uwbphy::sync
