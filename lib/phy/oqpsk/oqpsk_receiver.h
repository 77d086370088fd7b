#pragma once

#include "coding/fcs.h"
#include "phy/oqpsk/symbols.h"
#include "phy/stream_receiver.h"
#include "sync/preamble.h"

namespace gr::uwbphy::phy::oqpsk {

/// A coherent receiver that tracks on its decisions. `preamble` must outlive it, and `mode` goes
/// into every report.
[[nodiscard]] std::unique_ptr<stream_receiver> make_receiver(const reception& given,
                                                             const sync::preamble& preamble,
                                                             coding::fcs_kind fcs,
                                                             std::vector<report_entry> mode);

} // namespace gr::uwbphy::phy::oqpsk
