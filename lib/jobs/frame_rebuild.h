#pragma once

#include <gnuradio/uwbphy/core/settings.h>
#include <gnuradio/uwbphy/phy/frame_plan.h>

namespace gr::uwbphy {

/// The first option that was given and that this frame's header contradicts, with the frame's
/// value, as a flag; empty if there is none.
[[nodiscard]] std::string contradicted_option(const settings& options, const frame_report& frame);

/// Whether the frame's preamble has the code that these options name.
[[nodiscard]] bool has_preamble_of(const settings& options, const frame_report& frame);

/// Whether a scan may have read this frame out of garbled pulses. Those pass for a RIF, which has
/// no preamble, or for a faint preamble of any code.
[[nodiscard]] bool may_be_chance_find(const frame_report& frame);

/// Whether two frames have the same settings, but for those that one sender varies.
[[nodiscard]] bool have_same_settings(const frame_report& one, const frame_report& other);

/// A frame that these options could send, for when none was decoded.
[[nodiscard]] frame_plan typical_plan(const settings& options, double sample_rate_hz);

/// The frame as its sender should have planned it. `inner_frames` are the reports of one frame on
/// the air: several for a burst. Throws input_error if no transmitter could send it.
[[nodiscard]] frame_plan rebuilt_plan(const settings& options,
                                      std::span<const frame_report> inner_frames);

} // namespace gr::uwbphy
