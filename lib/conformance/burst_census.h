#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace gr::uwbphy::conformance {

/// One transmission of the sender, whether or not it is a frame that decodes.
struct burst {
    enum class kind {
        decoded,
        broken,  ///< nothing but the sender explains why it does not decode
        doubtful ///< the recording, the path or another signal may be to blame
    };

    double start_s = 0;
    double end_s = 0;
    kind state = kind::decoded;
    std::string_view cause = {}; ///< a clause that says what is wrong with it
};

struct burst_census {
    std::vector<burst> bursts; ///< in order of time
    /// Preambles that led to no frame, and were too weak for their bursts to be seen.
    std::int64_t unplaced_bursts = 0;
    /// False if the recording is too noisy to show a burst that no receiver finds.
    bool is_complete = false;

    [[nodiscard]] std::int64_t count(burst::kind wanted) const;
};

} // namespace gr::uwbphy::conformance
