#pragma once

#include "sync/toa_estimator.h"

namespace gr::uwbphy::sync {

/// Gives a first path its peak_share, rise time and delay spread, and from those and its share the
/// probability that the line of sight is blocked. They are the usual features (Maranò, Gifford,
/// Wymeersch and Win, "NLOS identification and mitigation for localization based on UWB
/// experimental data", IEEE J. Sel. Areas Commun. 28, 2010), in a logistic regression.
void judge_line_of_sight(first_path& path, const channel_estimate& channel, double tap_rate_hz);

} // namespace gr::uwbphy::sync
