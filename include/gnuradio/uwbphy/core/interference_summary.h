#pragma once

#include <gnuradio/uwbphy/core/report.h>

#include <span>

namespace gr::uwbphy {

/// The frequency that a receiver takes its samples' 0 Hz for.
struct stream_centre {
    double hz = 0;
    bool is_known = false; ///< else neither the options nor the source gave it, and it is a default
};

/// What and where the most frequent are, such as "160 MHz wide at 6505 MHz and a tone at 6640 MHz".
/// Unless the centre is known, they are placed by their offsets from it.
[[nodiscard]] std::string name_interference(std::span<const interference_source> sources,
                                            stream_centre centre);

/// The same as a sentence, with each one's level and share of the time; empty if there is none.
[[nodiscard]] std::string describe_interference(const receiver_counts& counts,
                                                stream_centre centre);

} // namespace gr::uwbphy
