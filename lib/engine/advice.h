#pragma once

#include <gnuradio/uwbphy/core/report.h>
#include <gnuradio/uwbphy/core/settings.h>

namespace gr::uwbphy {

/// What to try, from the stage at which the frames were lost. Empty if a good frame came, and an
/// STS matched where there were any.
[[nodiscard]] std::string advice_for(const receiver_counts& counts, const settings& options);

} // namespace gr::uwbphy
