#pragma once

#include <gnuradio/uwbphy/core/radio_time.h>

namespace gr::uwbphy::radio {

/// No call to a radio waits for longer, so that its caller can be interrupted.
inline constexpr double patience_s = 0.1;

/// A radio's stream of samples to send. All calls may throw what its library throws.
class transmit_port
{
public:
    struct marks {
        bool starts_burst = false;
        std::optional<radio_time> time = {};
        bool ends_burst = false;
    };
    struct event {
        enum { burst_done, late, underflow } kind;
        std::optional<radio_time> time = {}; ///< on the radio's clock, when it happened
    };

    virtual ~transmit_port() = default;

    /// The most that send() may be given.
    [[nodiscard]] virtual std::size_t packet_samples() const = 0;
    /// Returns how many it took.
    [[nodiscard]] virtual std::size_t send(std::span<const sample> packet, const marks& given) = 0;
    /// It does not wait.
    [[nodiscard]] virtual std::optional<event> next_event() = 0;
};

} // namespace gr::uwbphy::radio
