#pragma once

#include "phy/hrp/band.h"
#include "phy/sts_schedule.h"
#include <gnuradio/uwbphy/phy/frame_plan.h>

namespace gr::uwbphy::phy::hrp {

/// Where a frame has its STS: the packet configurations 0 to 3 of 802.15.4z.
enum class sts_place { none, before_header, after_data, alone };

/// The STS options, checked and looked up.
struct sts_mode {
    /// The unit of a segment's length, and the silence before and after each.
    static constexpr std::int64_t unit_chips = 512;
    static constexpr std::int64_t most_units = 2048; ///< a receiver holds the whole field
    static constexpr std::int64_t gap_unit_chips = 4;
    static constexpr int longest_gap = 127;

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
    [[nodiscard]] bool lists_gaps() const { return gaps_chips.size() > 1; }
    /// Between the data and an STS after them.
    [[nodiscard]] std::int64_t gap_chips(unsigned index) const
    {
        return gaps_chips[lists_gaps() ? index : 0];
    }

    /// Adds the field, after any silence that the plan ends in.
    void append_to(frame_plan& plan, const coding::sts_seed& seed) const;

    std::optional<sts_place> place; ///< nothing for `auto`
    int spacing_chips;
    int segments;
    std::int64_t segment_chips;
    std::vector<std::int64_t> gaps_chips;
    unsigned gap_index;
    sts_schedule schedule;
};

} // namespace gr::uwbphy::phy::hrp
