#pragma once

#include "coding/sts_sequence.h"
#include "phy/hrp/band.h"
#include "phy/link_state.h"

namespace gr::uwbphy::phy::hrp {

/// The key and IV of each frame: fixed, with a moving counter, from a file, or FiRa's static STS.
class sts_schedule
{
public:
    /// `frame_pulses` is the length of one STS. Throws input_error, which never shows a key.
    sts_schedule(const settings& options, const band& place, std::size_t frame_pulses);

    /// A file's list starts over after its end.
    [[nodiscard]] coding::sts_seed at(std::int64_t frame_number) const;
    /// How many keys a receiver should try, which are those announced and then its own.
    [[nodiscard]] std::int64_t candidates(const link_state& link) const;
    [[nodiscard]] coding::sts_seed candidate(const link_state& link, std::int64_t index) const;
    /// Moves past the candidate that matched, and gives its frame's number if the keys change.
    std::optional<std::int64_t> accept(link_state& link, std::int64_t index) const;

private:
    /// How many frames a receiver should try, from its next one on. It stops at the end of a list,
    /// so that keys which were used already are not tried.
    [[nodiscard]] std::int64_t window_of(const link_state& link) const;

    std::vector<coding::sts_seed> seeds_;
    std::uint64_t step_blocks_ = 0;
    std::int64_t window_;
    bool is_example_; ///< the user gave no key or IV at all
};

} // namespace gr::uwbphy::phy::hrp
