#pragma once

#include <gnuradio/uwbphy/core/settings.h>
#include <gnuradio/uwbphy/phy/frame_plan.h>

namespace gr::uwbphy {

/// The first option that was given and that this frame's header contradicts, with the frame's
/// value, as a flag; empty if there is none.
[[nodiscard]] std::string contradicted_option(const settings& options, const frame_report& frame);

/// The frame as its sender should have planned it. `inner_frames` are the reports of one frame on
/// the air: several for a burst. Throws input_error if no transmitter could send it.
[[nodiscard]] frame_plan rebuilt_plan(const settings& options,
                                      std::span<const frame_report> inner_frames);

} // namespace gr::uwbphy
