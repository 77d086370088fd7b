#pragma once

#include "phy/on_off_detector.h"
#include "phy/ook/ook_mode.h"

namespace gr::uwbphy::phy::ook {

/// Filters the chips one by one, tracks their timing on soft decisions, and decodes the header and
/// the data. `mode` and `sampler` must outlive the decoder.
[[nodiscard]] std::unique_ptr<frame_decoder> make_ook_decoder(const ook_mode& mode,
                                                              sync::frame_sampler& sampler,
                                                              sync::on_off_acquisition acquired,
                                                              frame_decoder::depth wanted);

} // namespace gr::uwbphy::phy::ook
