#include <gnuradio/uwbphy/engine/air_monitor.h>

#include "rx/frame_synchroniser.h"
#include "rx/receive_loop.h"

#include <gnuradio/uwbphy/core/error.h>

namespace gr::uwbphy {

namespace {

class synchronised_tracker : public phy::frame_tracker
{
public:
    synchronised_tracker(const phy::air_format& format, const phy::reception& given)
        : synchroniser_(format.make_detector(given, phy::frame_decoder::depth::airtime), given,
                        counts_)
    {
        synchroniser_.restart(0);
    }

    std::vector<airtime> advance() override
    {
        std::vector<airtime> ended;
        while (const std::optional<rx::synchronised_frame> frame = synchroniser_.next())
            ended.push_back({frame->report.fields.front().start.whole, frame->dwell_sample,
                             frame->report.fields.back().end.whole});
        return ended;
    }

    [[nodiscard]] std::optional<airtime> under_way() const override
    {
        const auto [decoder, dwell_sample] = synchroniser_.oldest_attempt();
        if (decoder == nullptr || !decoder->confirmed_start_sample())
            return std::nullopt;
        return airtime{*decoder->confirmed_start_sample(), dwell_sample, decoder->reached_sample()};
    }

    [[nodiscard]] airtime earliest_to_come() const override
    {
        const std::int64_t dwell_sample = synchroniser_.earliest_dwell();
        return {synchroniser_.first_unsettled_sample(), dwell_sample, dwell_sample};
    }

    [[nodiscard]] std::int64_t first_needed_sample() const override
    {
        return synchroniser_.first_needed_sample();
    }

private:
    receiver_counts counts_;
    rx::frame_synchroniser synchroniser_;
};

} // namespace

struct air_monitor::state {
    state(kind wanted, const settings& given, double sample_rate_hz)
        : options(phy::with_piconet_phy(given)),
          format(format_to_receive(options, sample_rate_hz)),
          stream(sample_rate_hz, options->swap_iq()),
          given_samples{stream,
                        sample_rate_hz,
                        options,
                        link,
                        sync::toa_factory_for(options),
                        format->channel_width_hz()},
          monitor(format->make_monitor(
              wanted == kind::piconets ? phy::stream_monitor::kind::piconets
                                       : phy::stream_monitor::kind::clear_channel,
              given_samples,
              [&] { return std::make_unique<synchronised_tracker>(*format, given_samples); }))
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
    phy::link_state link;
    phy::reception given_samples;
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
