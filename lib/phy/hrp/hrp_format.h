#pragma once

#include "phy/air_format.h"

namespace gr::uwbphy::phy::hrp {

/// `--phy bpm`: BPM-BPSK of 802.15.4a, 802.15.4z BPRF and 802.15.8.
[[nodiscard]] std::unique_ptr<const air_format> make_bpm_format(const settings& options,
                                                                double sample_rate_hz);

/// `--phy hprf`: 802.15.4z HPRF, and the rates of 802.15.4ab.
[[nodiscard]] std::unique_ptr<const air_format> make_hprf_format(const settings& options,
                                                                 double sample_rate_hz);

} // namespace gr::uwbphy::phy::hrp
