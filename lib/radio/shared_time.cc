#include "radio/shared_time.h"

#include <chrono>
#include <cmath>
#include <thread>

namespace gr::uwbphy::radio {
namespace {

double host_date_s()
{
    return std::chrono::duration<double>{std::chrono::system_clock::now().time_since_epoch()}
        .count();
}

/// Returns what the clock read at that pulse.
radio_time await_pulse(driver& device)
{
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds{1500};
    const radio_time before = device.time_at_last_pps();
    for (;;) {
        const bool is_over = std::chrono::steady_clock::now() > deadline;
        if (const radio_time last = device.time_at_last_pps(); last != before)
            return last;
        if (is_over)
            throw io_error("no pulse comes from the radio's --time-source; check the PPS cable");
        std::this_thread::sleep_for(std::chrono::milliseconds{2});
    }
}

} // namespace

void set_clock_at_pps(tuned_radio& radio)
{
    constexpr double doubtful_s = 0.4; // the hosts' dates may be 0.1 s apart
    constexpr long double same_time_s = 1e-6L;
    constexpr int tries = 3; // a host that is held up can miss the next pulse
    for (int n = 0; n <= tries; ++n) {
        const radio_time read = await_pulse(*radio.device);
        const double date_s = host_date_s();
        const radio_time second{std::llround(date_s), 0};
        if (std::abs(read - second) > same_time_s) {
            radio.device->set_time_at_next_pps(second + 1);
            continue;
        }
        if (std::abs(date_s - std::round(date_s)) > doubtful_s)
            radio.setup.warnings.emplace_back(
                "the pulse comes midway between this computer's seconds, so two radios' clocks may "
                "be a whole second apart; restart the PPS source, or lock it to GPS");
        return;
    }
    throw io_error(
        "the radio's clock does not keep to its --time-source; give it the same --clock-source");
}

} // namespace gr::uwbphy::radio
