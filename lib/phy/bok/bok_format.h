#pragma once

#include "phy/air_format.h"

namespace gr::uwbphy::phy::bok {

/// `--phy dsuwb` and `--phy mbok`.
[[nodiscard]] std::unique_ptr<const air_format> make_format(const settings& options,
                                                            double sample_rate_hz);

/// Two samples a chip.
[[nodiscard]] double usual_rate_hz(const settings& options);

} // namespace gr::uwbphy::phy::bok
