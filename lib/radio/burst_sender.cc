#include <gnuradio/uwbphy/radio/burst_sender.h>

#include "radio/burst_writer.h"
#include "radio/watchdog.h"

#include <thread>

namespace gr::uwbphy {

struct burst_sender::state {
    using steady_clock = std::chrono::steady_clock;

    void require_clock() const
    {
        if (!radio.setup.has_time)
            throw input_error(
                "the radio has no clock, so it cannot send timed bursts; send untimed ones");
    }

    state(const radio_request& request, const settings& options)
        : radio(radio::open_radio(request, options, radio::direction::transmit)),
          writer(radio::guarded([&] { return radio.device->open_transmit_port(); }),
                 radio.setup.sample_rate_hz, radio.is_x4xx)
    {
    }

    std::size_t write(std::span<const sample> samples, bool are_last)
    {
        const std::size_t taken = writer.write(samples, are_last);
        taken == 0 ? watchdog.starve(radio, writer.time()) : watchdog.feed();
        drained_at.reset();
        return taken;
    }

    radio::tuned_radio radio;
    radio::burst_writer writer;
    std::optional<steady_clock::time_point> drained_at = {};
    radio::watchdog watchdog = {};
};

burst_sender::burst_sender(const radio_request& request, const settings& options)
    : state_(std::make_unique<state>(request, options))
{
}

burst_sender::~burst_sender()
{
    try {
        state_->writer.end_burst();
    } catch (const std::exception&) {
        // A radio that has gone sends nothing more.
    }
}

const radio_setup& burst_sender::setup() const { return state_->radio.setup; }

const burst_counts& burst_sender::counts() const { return state_->writer.counts(); }

radio_time burst_sender::now()
{
    state_->require_clock();
    return radio::guarded([&] { return state_->radio.device->now(); });
}

void burst_sender::retune(double frequency_hz)
{
    state_->radio.setup.frequency_hz =
        radio::guarded([&] { return state_->radio.device->frequency_hz(frequency_hz); });
}

void burst_sender::begin(std::optional<radio_time> time)
{
    if (time)
        state_->require_clock();
    radio::guarded([&] { state_->writer.begin(time); });
}

std::size_t burst_sender::write(std::span<const sample> samples, bool are_last)
{
    return samples.empty() ? 0 : radio::guarded([&] { return state_->write(samples, are_last); });
}

void burst_sender::poll()
{
    radio::guarded([&] { state_->writer.take_events(); });
}

bool burst_sender::drain()
{
    constexpr long double reporting_s = 0.2;
    constexpr std::chrono::milliseconds pause{10};
    state& sender = *state_;
    radio::guarded([&] { sender.writer.end_burst(); });
    poll();
    if (sender.writer.is_settled())
        return true;
    if (!sender.drained_at) {
        const std::optional<radio_time> end = sender.writer.last_end();
        const long double wait_s = end ? std::max(*end - now(), 0.0L) : 0;
        sender.drained_at = state::steady_clock::now() +
                            std::chrono::milliseconds{std::llround(1000 * (wait_s + reporting_s))};
    }
    std::this_thread::sleep_for(pause);
    return state::steady_clock::now() > *sender.drained_at;
}

} // namespace gr::uwbphy
