#include <gnuradio/uwbphy/engine/air_monitor.h>

#include "rx/receive_loop.h"

#include <gnuradio/uwbphy/core/error.h>

namespace gr::uwbphy {

struct air_monitor::state {
    state(kind wanted, const settings& given, double sample_rate_hz)
        : options(given.has("phy") ? given : given.with("phy", "dsuwb")),
          format(format_to_receive(options, sample_rate_hz)),
          stream(sample_rate_hz, options.flag("swap-iq")),
          monitor(format->make_monitor(wanted == kind::piconets
                                           ? phy::stream_monitor::kind::piconets
                                           : phy::stream_monitor::kind::clear_channel,
                                       {stream, sample_rate_hz, options, memory.link}))
    {
    }

    std::vector<event> run()
    {
        std::vector<event> events;
        while (std::optional<event> found = monitor->next())
            events.push_back(std::move(*found));
        stream.keep_from(monitor->first_needed_sample());
        return events;
    }

    settings options;
    std::unique_ptr<const phy::air_format> format;
    dsp::conditioned_stream stream;
    receiver_memory memory;
    std::unique_ptr<phy::stream_monitor> monitor;
};

air_monitor::air_monitor(kind wanted, const settings& options, double sample_rate_hz)
    : state_(std::make_unique<state>(wanted, options, sample_rate_hz))
{
}

air_monitor::~air_monitor() = default;

std::vector<air_monitor::event> air_monitor::push(sample_view piece)
{
    if (piece.format.is_real)
        throw input_error("the channel is assessed from complex samples, and these are real");
    state_->stream.borrow(piece);
    return state_->run();
}

std::vector<air_monitor::event> air_monitor::finish()
{
    state_->stream.close();
    return state_->run();
}

} // namespace gr::uwbphy
