#pragma once

#include "core/limits.h"
#include "phy/hrp/band.h"
#include "phy/sts_schedule.h"
#include <gnuradio/uwbphy/phy/frame_plan.h>

namespace gr::uwbphy::phy::hrp {

/// The STS options, checked and looked up.
struct sts_mode {
    /// The unit of a segment's length, and the silence before and after each.
    static constexpr std::int64_t unit_chips = 512;
    static constexpr std::int64_t most_units = 2048; ///< a receiver holds the whole field
    static constexpr std::int64_t gap_unit_chips = 4;
    static constexpr int longest_gap = longest_sts_gap;

    /// Throws input_error.
    sts_mode(const settings& options, const band& channel, std::vector<std::string>& warnings);

    [[nodiscard]] std::size_t segment_pulses() const { return segment_chips / spacing_chips; }
    [[nodiscard]] std::size_t pulses() const { return segments * segment_pulses(); }
    /// From the start of the field. The one after the last is the field's end.
    [[nodiscard]] std::int64_t segment_start(int segment) const
    {
        return unit_chips + segment * (segment_chips + unit_chips);
    }
    [[nodiscard]] std::int64_t field_chips() const { return segment_start(segments); }

    /// Whether a header that can name one of four gaps should do so.
    [[nodiscard]] bool lists_gaps() const { return gaps.size() > 1; }
    /// Between the data and an STS after them.
    [[nodiscard]] std::int64_t gap_chips(unsigned index) const
    {
        return gap_unit_chips * gaps[lists_gaps() ? index : 0];
    }

    /// Adds the field, after any silence that the plan ends in.
    void append_to(frame_plan& plan, const coding::sts_seed& seed) const;

    sts_place place;
    int spacing_chips;
    int segments;
    std::int64_t segment_chips;
    std::vector<int> gaps;
    unsigned gap_index;
    sts_schedule schedule;
};

} // namespace gr::uwbphy::phy::hrp
