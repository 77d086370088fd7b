#pragma once

#include "radio/tuning.h"

#include <chrono>
#include <cmath>

namespace gr::uwbphy::radio {

/// A radio whose cable is pulled tends to time out for ever rather than fail.
class watchdog
{
public:
    void feed() { deadline_.reset(); }

    /// After a call that moved no samples. None can be expected before `due`. Throws io_error once
    /// that has gone on for too long.
    void starve(tuned_radio& radio, std::optional<radio_time> due)
    {
        constexpr long double longest_silence_s = 3;
        const auto now = std::chrono::steady_clock::now();
        if (!deadline_) {
            const long double wait_s = due ? std::max(*due - radio.device->now(), 0.0L) : 0;
            deadline_ =
                now + std::chrono::milliseconds{std::llround(1000 * (wait_s + longest_silence_s))};
        }
        if (now > *deadline_ && !radio.setup.is_simulated)
            throw io_error("the radio has stopped streaming; check its cable and power");
    }

private:
    std::optional<std::chrono::steady_clock::time_point> deadline_;
};

} // namespace gr::uwbphy::radio
