#pragma once

#include "conformance/clock_fit.h"

#include <optional>

namespace gr::uwbphy::conformance {

struct frame_fit {
    clock_lines lines;
    /// Whether the start of the SYNC field stood clear of the noise, within the recording.
    bool is_sync_start_sure = false;
};

/// Fits a model, from the receiver's timing and a `nominal` pulse, over ever more of its frame.
/// Fields that need a key join in if their signs turn out to be the planned ones. Nothing if the
/// frame has no known pulse.
[[nodiscard]] std::optional<frame_fit> fit_frame(frame_model& model, const dsp::pulse& nominal,
                                                 const phy::conformance_rules& rules);

/// For a fitted field whose chips are not known for sure: whether every part of it has the planned
/// pulses at half their amplitude or more. With `signs_count`, they must have the planned signs.
[[nodiscard]] bool has_planned_pulses(const frame_model& model, const expected_field& field,
                                      bool signs_count);

} // namespace gr::uwbphy::conformance
