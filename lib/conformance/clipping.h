#pragma once

#include "dsp/sample_window.h"

namespace gr::uwbphy::conformance {

/// Whether many of these samples sit at a limit: an integer format's full scale, or for floats any
/// one value that both I and Q keep to.
[[nodiscard]] bool sits_at_limit(dsp::sample_window& samples, std::int64_t first_sample,
                                 std::int64_t end_sample, bool are_integers);

} // namespace gr::uwbphy::conformance
