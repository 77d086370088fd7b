#include "jobs/stream_place.h"

namespace gr::uwbphy {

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
