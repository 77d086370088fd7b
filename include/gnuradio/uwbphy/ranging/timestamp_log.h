#pragma once

#include <gnuradio/uwbphy/core/settings.h>
#include <gnuradio/uwbphy/ranging/two_way.h>

namespace gr::uwbphy {

/// The exchanges of a CSV file whose columns are timestamps, intervals or frames; docs/ranging.md
/// names them. A row that cannot be used gives a failure. It takes `counter-bits` and the antenna
/// delays from the options. Throws input_error if there is no such table.
[[nodiscard]] std::vector<range_report> read_timestamp_log(const std::string& path,
                                                           const settings& options = {});

} // namespace gr::uwbphy
