#pragma once

#include "phy/air_format.h"

namespace gr::uwbphy::phy::ook {

/// `--phy ook`.
[[nodiscard]] std::unique_ptr<const air_format> make_format(const settings& options,
                                                            double sample_rate_hz);

} // namespace gr::uwbphy::phy::ook
