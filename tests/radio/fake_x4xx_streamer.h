#pragma once

#include <gnuradio/uwbphy/core/samples.h>

#include <uhd/stream.hpp>

#include <deque>

namespace gr::uwbphy::test {

/// UHD's tx_streamer_impl in front of an X4xx's radio_tx_core.v, with a clock that the test moves.
class fake_x4xx_streamer : public uhd::tx_streamer
{
public:
    static constexpr double rate_hz = 500e6;

    struct radiated_burst {
        std::int64_t first_tick;
        std::vector<sample> samples;
    };

    /// Before UHD 4.4, a burst starts only on a whole word.
    fake_x4xx_streamer(std::size_t word_samples, bool is_before_4_4)
        : word_samples_(word_samples),
          start_ticks_(is_before_4_4 ? static_cast<std::int64_t>(word_samples) : 1)
    {
    }

    [[nodiscard]] std::size_t get_num_channels() const override { return 1; }
    [[nodiscard]] std::size_t get_max_num_samps() const override { return 1996; }

    std::size_t send(const buffs_type& buffers, std::size_t count, const uhd::tx_metadata_t& given,
                     double /*timeout_s*/) override
    {
        const std::span samples{static_cast<const sample*>(buffers[0]), count};
        std::size_t sent = 0;
        for (; sent < count; sent = std::min(sent + get_max_num_samps(), count)) {
            if (timeout_period > 0 && ++packets_ % timeout_period == 0)
                break;
            const std::span packet =
                samples.subspan(sent, std::min(get_max_num_samps(), count - sent));
            take_packet(packet,
                        given.has_time_spec ? std::optional{given.time_spec.to_ticks(rate_hz) +
                                                            static_cast<std::int64_t>(sent)}
                                            : std::nullopt,
                        given.end_of_burst && sent + packet.size() == count);
        }
        return sent;
    }

    bool recv_async_msg(uhd::async_metadata_t& message, double /*timeout_s*/) override
    {
        if (reports_.empty() || holds_reports)
            return false;
        message = reports_.front();
        reports_.pop_front();
        return true;
    }

    /// The host is held up in mid-burst.
    void underflow(std::int64_t ticks)
    {
        report(uhd::async_metadata_t::EVENT_CODE_UNDERFLOW);
        is_on_air_ = false;
        now_tick += ticks;
    }

    std::int64_t now_tick = 0;
    int timeout_period = 0;     ///< every such packet finds the buffer full
    bool holds_reports = false; ///< the FPGA's queue of them then overflows
    std::vector<radiated_burst> radiated;

private:
    void report(uhd::async_metadata_t::event_code_t code)
    {
        constexpr std::size_t queue_depth = 32;
        if (reports_.size() < queue_depth)
            reports_.push_back(
                {0, true, uhd::time_spec_t::from_ticks(now_tick, rate_hz), code, {}});
    }

    void take_packet(std::span<const sample> packet, std::optional<std::int64_t> tick,
                     bool ends_burst)
    {
        if (!is_on_air_) {
            const bool is_late = tick && (*tick < now_tick || *tick % start_ticks_ != 0);
            now_tick = std::max(now_tick, tick.value_or(0));
            if (is_late)
                return report(uhd::async_metadata_t::EVENT_CODE_TIME_ERROR);
            radiated.push_back({now_tick, {}});
        }
        std::vector<sample>& burst = radiated.back().samples;
        burst.insert(burst.end(), packet.begin(), packet.end());
        burst.resize((burst.size() + word_samples_ - 1) / word_samples_ * word_samples_);
        now_tick = radiated.back().first_tick + std::ssize(burst);
        is_on_air_ = !ends_burst;
        if (ends_burst)
            report(uhd::async_metadata_t::EVENT_CODE_BURST_ACK);
    }

    std::size_t word_samples_;
    std::int64_t start_ticks_;
    bool is_on_air_ = false;
    int packets_ = 0;
    std::deque<uhd::async_metadata_t> reports_;
};

} // namespace gr::uwbphy::test
