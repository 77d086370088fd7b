#pragma once

#include <gnuradio/uwbphy/core/samples.h>

namespace gr::uwbphy {

/// A warning, if a recording's first samples look as if they were stored in another format.
[[nodiscard]] std::optional<std::string> doubt_about_format(sample_view piece);

} // namespace gr::uwbphy
