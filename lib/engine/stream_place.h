#pragma once

#include <gnuradio/uwbphy/io/sample_source.h>

namespace gr::uwbphy {

/// The base that holds once a stream has `stated` the time of its next sample: its index has jumped
/// by the samples lost. Nothing if the old base still holds.
[[nodiscard]] std::optional<time_base> next_time_base(const std::optional<time_base>& old,
                                                      time_base stated, double sample_rate_hz);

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
