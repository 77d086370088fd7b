#include "radio/simulated/beacon.h"

#include "channel/oscillator.h"
#include "jobs/channel_options.h"

#include <algorithm>
#include <cmath>

namespace gr::uwbphy::radio::simulated {

constexpr double beacon_rate_hz = 998.4e6;

beacon::beacon(double period_s, double frequency_hz, const settings& options)
    : period_s_(period_s),
      source_{beacon_rate_hz, frequency_hz, beacon_rate_hz, 1, {}, 0},
      transmitter_(options, beacon_rate_hz),
      transient_(transient_from(options))
{
}

void beacon::emit(true_time start, true_time end, std::vector<emission>& heard)
{
    constexpr double longest_s = 200e-6; // a frame and its flight
    const auto number_at = [&](true_time time) {
        return std::llround(std::floor(time / period_s_ - 0.5L));
    };
    for (std::int64_t number = number_at(start - longest_s) + 1;
         number <= number_at(end + longest_reach_s); ++number) {
        if (number < 0)
            continue;
        if (number_ != number) {
            const auto sequence = static_cast<std::uint8_t>(number);
            transmitter_.send(octets{0x41, 0x88, sequence, 0xca, 0xde, 0xff, 0xff, 1, 0, '#', 'u',
                                     'w', 'b', 's', 'i', 'm'});
            samples_.resize(transmitter_.pending_samples());
            transmitter_.read(samples_);
            if (transient_)
                channel::apply_transient(transient_, beacon_rate_hz, 0, samples_);
            number_ = number;
        }
        heard.push_back(
            {source_, std::llround((number + 0.5L) * period_s_ * beacon_rate_hz), samples_});
    }
}

} // namespace gr::uwbphy::radio::simulated
