#include "engine/stream_place.h"

#include <cmath>

namespace gr::uwbphy {

std::optional<time_base> next_time_base(const std::optional<time_base>& old, time_base stated,
                                        double sample_rate_hz)
{
    stated.time = stated.time.unrounded(sample_rate_hz);
    if (!old)
        return stated;
    if (old->leads_to(stated, sample_rate_hz))
        return std::nullopt;
    // A clock that was set, rather than one that ran on, leaves the index alone.
    constexpr long double longest_gap_samples = 1e15L;
    const long double lost =
        (stated.time - old->time_of({stated.sample_index, 0}, sample_rate_hz)) * sample_rate_hz;
    stated.sample_index += lost > 0 && lost < longest_gap_samples ? std::llround(lost) : 0;
    return stated;
}

void stream_place::advance_to(std::int64_t later_position)
{
    index += later_position - position;
    position = later_position;
}

void stream_place::set_time(radio_time time, double sample_rate_hz)
{
    if (const std::optional<time_base> fresh =
            next_time_base(clock, {index, time}, sample_rate_hz)) {
        clock = fresh;
        index = fresh->sample_index;
    }
}

stream_place place_in(const sample_source& source, std::int64_t position)
{
    stream_place place;
    for (const time_base& stated : source.known_times()) {
        if (stated.sample_index > position)
            break;
        place.advance_to(stated.sample_index);
        place.set_time(stated.time, source.info().sample_rate_hz);
    }
    place.advance_to(position);
    return place;
}

} // namespace gr::uwbphy
