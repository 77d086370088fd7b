#pragma once

#include <gnuradio/uwbphy/core/samples.h>

#include <optional>
#include <string>
#include <vector>

namespace gr::uwbphy {

/// What a recording or a radio says of its samples.
struct recording_info {
    sample_format format;
    double sample_rate_hz = 0;
    std::string format_origin; ///< where each came from, in words
    std::string sample_rate_origin;
    std::optional<double> frequency_hz;
    std::optional<std::int64_t> start_unix_ns; ///< the date at which its clock reads 0
    std::optional<std::int64_t> samples;       ///< nothing if it has no known end
    std::vector<std::string> paths;            ///< the files it is read from
};

} // namespace gr::uwbphy
