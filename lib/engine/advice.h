#pragma once

#include <gnuradio/uwbphy/core/report.h>
#include <gnuradio/uwbphy/core/settings.h>

namespace gr::uwbphy {

/// What to try, from the stage at which the frames were lost. Empty if a good frame came, and most
/// STS fields were valid.
[[nodiscard]] std::string advice_for(const receiver_counts& counts, const settings& options);

} // namespace gr::uwbphy
