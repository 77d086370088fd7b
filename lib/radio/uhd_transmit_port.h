#pragma once

#include "radio/transmit_port.h"

#include <uhd/stream.hpp>

namespace gr::uwbphy::radio {

[[nodiscard]] inline radio_time time_from(const uhd::time_spec_t& time)
{
    return radio_time{time.get_full_secs(), 0} + time.get_frac_secs();
}

[[nodiscard]] inline uhd::time_spec_t time_spec_from(radio_time time)
{
    return {time.whole_s, time.fraction_s};
}

class uhd_transmit_port : public transmit_port
{
public:
    /// The streamer takes fc32.
    explicit uhd_transmit_port(uhd::tx_streamer::sptr streamer) : streamer_(std::move(streamer)) {}

    [[nodiscard]] std::size_t packet_samples() const override
    {
        return streamer_->get_max_num_samps();
    }

    std::size_t send(std::span<const sample> packet, const marks& given) override
    {
        uhd::tx_metadata_t metadata;
        metadata.start_of_burst = given.starts_burst;
        metadata.end_of_burst = given.ends_burst;
        metadata.has_time_spec = given.time.has_value();
        metadata.time_spec = time_spec_from(given.time.value_or(radio_time{}));
        return streamer_->send(packet.data(), packet.size(), metadata, patience_s);
    }

    std::optional<event> next_event() override
    {
        using metadata = uhd::async_metadata_t;
        metadata seen{};
        // A user's payload is how the SoapySDR bridge says "not supported".
        if (!streamer_->recv_async_msg(seen, 0) ||
            seen.event_code == metadata::EVENT_CODE_USER_PAYLOAD)
            return std::nullopt;
        return event{seen.event_code == metadata::EVENT_CODE_BURST_ACK    ? event::burst_done
                     : seen.event_code == metadata::EVENT_CODE_TIME_ERROR ? event::late
                                                                          : event::underflow,
                     seen.has_time_spec ? std::optional{time_from(seen.time_spec)} : std::nullopt};
    }

private:
    uhd::tx_streamer::sptr streamer_;
};

} // namespace gr::uwbphy::radio
