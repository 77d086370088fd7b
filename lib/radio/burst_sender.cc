#include <gnuradio/uwbphy/radio/burst_sender.h>

#include "dsp/conversion.h"
#include "radio/watchdog.h"

#include <array>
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

    void take_events(double timeout_s)
    {
        using enum radio::driver::event;
        for (auto event = radio.device->next_event(timeout_s); event != none;
             event = radio.device->next_event(0)) {
            // Some drivers report each packet of a late burst.
            const std::int64_t begun = counts.bursts + (is_in_burst ? 1 : 0);
            counts.late += event == late && counts.late + confirmed < begun ? 1 : 0;
            confirmed += event == burst_done ? 1 : 0;
            counts.underflows += event == underflow ? 1 : 0;
        }
    }

    std::size_t write(std::span<const sample> samples, bool are_last)
    {
        const std::size_t taken =
            radio.device->send(samples, !is_in_burst, is_in_burst ? std::nullopt : time, are_last);
        if (taken == 0) {
            watchdog.starve(radio, time);
        } else {
            watchdog.feed();
            counts.clipped_samples += dsp::count_beyond_full_scale(samples.first(taken));
            burst_samples += static_cast<std::int64_t>(taken);
            is_in_burst = !are_last || taken < samples.size();
        }
        if (taken > 0 && !is_in_burst) {
            ++counts.bursts;
            if (time)
                last_end =
                    *time + static_cast<long double>(burst_samples) / radio.setup.sample_rate_hz;
            time.reset();
            burst_samples = 0;
        }
        drained_at.reset();
        take_events(0);
        return taken;
    }

    void end_burst()
    {
        constexpr int tries = 5;
        const std::array<sample, 1> silence{};
        for (int n = 0; n < tries && is_in_burst; ++n)
            write(silence, true);
        is_in_burst = false;
    }

    radio::tuned_radio radio;
    burst_counts counts = {};
    std::int64_t confirmed = 0;
    bool is_in_burst = false;
    std::optional<radio_time> time = {};
    std::int64_t burst_samples = 0;
    std::optional<radio_time> last_end = {};
    std::optional<steady_clock::time_point> drained_at = {};
    radio::watchdog watchdog = {};
};

burst_sender::burst_sender(const radio_request& request, const settings& options)
    : state_(std::make_unique<state>(
          state{radio::open_radio(request, options, radio::direction::transmit)}))
{
    radio::guarded([&] { state_->radio.device->start_sending(); });
}

burst_sender::~burst_sender()
{
    try {
        state_->end_burst();
    } catch (const std::exception&) {
        // A radio that has gone sends nothing more.
    }
}

const radio_setup& burst_sender::setup() const { return state_->radio.setup; }

const burst_counts& burst_sender::counts() const { return state_->counts; }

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
    radio::guarded([&] { state_->end_burst(); });
    if (time)
        state_->require_clock();
    state_->time = time;
}

std::size_t burst_sender::write(std::span<const sample> samples, bool are_last)
{
    return samples.empty() ? 0 : radio::guarded([&] { return state_->write(samples, are_last); });
}

void burst_sender::poll()
{
    radio::guarded([&] { state_->take_events(0); });
}

bool burst_sender::drain()
{
    constexpr long double reporting_s = 0.2;
    constexpr std::chrono::milliseconds pause{10};
    state& sender = *state_;
    radio::guarded([&] { sender.end_burst(); });
    poll();
    if (sender.confirmed + sender.counts.late >= sender.counts.bursts)
        return true;
    if (!sender.drained_at) {
        const long double wait_s = sender.last_end ? std::max(*sender.last_end - now(), 0.0L) : 0;
        sender.drained_at = state::steady_clock::now() +
                            std::chrono::milliseconds{std::llround(1000 * (wait_s + reporting_s))};
    }
    std::this_thread::sleep_for(pause);
    return state::steady_clock::now() > *sender.drained_at;
}

} // namespace gr::uwbphy
