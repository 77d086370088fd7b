#pragma once

#include <gnuradio/uwbphy/core/settings.h>

#include <vector>

namespace gr::uwbphy {

/// The choices of the option `environment`.
[[nodiscard]] std::vector<std::string_view> environment_names();

/// The options, with the values of their `environment` wherever they give none of their own.
[[nodiscard]] settings with_environment(const settings& options);

} // namespace gr::uwbphy
