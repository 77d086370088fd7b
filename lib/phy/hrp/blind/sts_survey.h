#pragma once

#include "phy/hrp/sts_mode.h"
#include "sync/burst_reader.h"

namespace gr::uwbphy::phy::hrp {

struct sts_layout {
    std::int64_t segments;
    std::int64_t length; ///< of each, in units

    [[nodiscard]] std::int64_t units() const { return 1 + segments * (length + 1); }
    bool operator==(const sts_layout&) const = default;
};

/// Finds an STS's segments without its key, from how full of pulses each unit of 512 chips is. The
/// field need not be as strong as the preamble, so its first units set the level.
class sts_survey
{
public:
    /// The field, if there is one, starts at `first_chip`.
    sts_survey(sync::burst_reader reader, std::int64_t first_chip, int spacing_chips);

    /// Goes on until the pulses have ended. False while it needs more samples.
    [[nodiscard]] bool read();
    /// Goes on to a layout's end, whatever is there.
    [[nodiscard]] bool read_through(sts_layout layout);
    /// Those that fit, the likeliest first. Fast data look like more segments, so the shorter ones
    /// stay in.
    [[nodiscard]] std::vector<sts_layout> layouts() const;

    [[nodiscard]] bool is_at_preambles_level() const { return level_ == 1; }
    /// The clock as it stood at a layout's end.
    [[nodiscard]] const sync::carrier_timing_tracker& clock_after(sts_layout layout) const
    {
        return clocks_[layout.units() - 1];
    }

private:
    [[nodiscard]] bool read_unit();
    void set_level();
    /// Of a unit's fill.
    [[nodiscard]] double variance() const;
    [[nodiscard]] bool is_surely_empty(double fill) const;
    /// Nothing if it does not fit.
    [[nodiscard]] std::optional<double> score_of(sts_layout layout) const;

    sync::burst_reader reader_;
    std::int64_t first_chip_;
    int spacing_chips_;
    std::vector<double> fills_; ///< 1 in a segment, 0 in a gap
    std::vector<sync::carrier_timing_tracker> clocks_;
    double crossing_power_ = 0; ///< the sum of each unit's mean, across the preamble's phase
    double level_ = 1;          ///< the power of its pulses, over the preamble's
    double highest_noise_ = 0;  ///< the variance of a pulse
    double fall_ = 0;           ///< of the evidence that the field goes on
};

/// The gap between the data's end and an STS after them, as the option `sts-gap` counts it. If
/// `mode` has the key it is exact; else the first pulse is found by its size. Nothing while it
/// needs more samples.
[[nodiscard]] std::optional<int> find_sts_gap(sync::burst_reader reader, std::int64_t end_chip,
                                              const sts_mode& mode, const link_state& link);

} // namespace gr::uwbphy::phy::hrp
