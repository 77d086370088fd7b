#pragma once

#include "rx/channel_plan.h"
#include <gnuradio/uwbphy/core/interference_summary.h>
#include <gnuradio/uwbphy/core/settings.h>

namespace gr::uwbphy {

/// What to try, from the stage at which the frames were lost. Empty if a good frame came, and most
/// STS fields were valid. Where there was interference, it doubts only those settings that the
/// counts speak against.
[[nodiscard]] std::string advice_for(const receiver_counts& counts, const settings& options,
                                     stream_centre centre);

/// For a run whose only frames were those of other channels.
[[nodiscard]] std::string advice_for_leaks();

/// A sentence to add where the signal may lie elsewhere in the samples; else empty.
[[nodiscard]] std::string advice_for_tuning(const channel_plan& plan, double channel_width_hz,
                                            double sample_rate_hz, bool is_real);

} // namespace gr::uwbphy
