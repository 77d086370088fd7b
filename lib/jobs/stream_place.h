#pragma once

#include <gnuradio/uwbphy/io/sample_source.h>

namespace gr::uwbphy {

/// A sample of a source, and what a receiver that has heard all before it would call it.
struct stream_place {
    std::int64_t position = 0; ///< in the source
    std::int64_t index = 0;    ///< with the samples that were lost in gaps
    std::optional<time_base> clock = {};

    void advance_to(std::int64_t later_position);
    void set_time(radio_time time, double sample_rate_hz);
};

/// By the source's known times.
[[nodiscard]] stream_place place_in(const sample_source& source, std::int64_t position);

} // namespace gr::uwbphy
