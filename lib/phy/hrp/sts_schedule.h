#pragma once

#include "coding/sts_sequence.h"
#include "phy/hrp/band.h"

namespace gr::uwbphy::phy::hrp {

/// The key and IV of each frame: fixed, with a moving counter, from a file, or FiRa's static STS.
class sts_schedule
{
public:
    /// `frame_pulses` is the length of one STS. Throws input_error, which never shows a key.
    sts_schedule(const settings& options, const band& place, std::size_t frame_pulses);

    /// A file's list starts over after its end.
    [[nodiscard]] coding::sts_seed at(std::int64_t frame_number) const;
    /// How many frames a receiver should try, from this one on. It stops at the end of a list, so
    /// that keys which were used already are not tried.
    [[nodiscard]] std::int64_t window_from(std::int64_t frame_number) const;
    /// Whether the user gave no key or IV at all.
    [[nodiscard]] bool is_example() const { return is_example_; }
    [[nodiscard]] bool is_fixed() const { return seeds_.size() == 1 && step_blocks_ == 0; }

private:
    std::vector<coding::sts_seed> seeds_;
    std::uint64_t step_blocks_ = 0;
    std::int64_t window_;
    bool is_example_;
};

} // namespace gr::uwbphy::phy::hrp
