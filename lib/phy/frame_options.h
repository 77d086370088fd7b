#pragma once

#include <gnuradio/uwbphy/core/report.h>
#include <gnuradio/uwbphy/core/settings.h>

namespace gr::uwbphy::phy {

/// The options that a frame's report names, spelled as a user would.
[[nodiscard]] option_values options_of(const frame_report& frame);

/// `base` with these over it. Throws input_error.
[[nodiscard]] settings overlaid(settings base, const option_values& values);

/// Without all that can differ from frame to frame, except for keys.
[[nodiscard]] settings without_frame_options(const settings& options);

/// The same without the keys, and without all else that makes an STS.
[[nodiscard]] settings without_frame_options_or_keys(const settings& options);

} // namespace gr::uwbphy::phy
