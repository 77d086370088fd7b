#pragma once

#include <gnuradio/uwbphy/core/settings.h>
#include <gnuradio/uwbphy/radio/radio_setup.h>
#include <gnuradio/uwbphy/ranging/two_way.h>

#include <memory>

namespace gr::uwbphy {

/// The initiator or a responder of two-way ranging, on a radio. With `phy` mms it has a narrowband
/// radio too, whose clock must read the same time. Step each device from a thread of its own.
class ranging_device
{
public:
    enum class role { initiator, responder };

    /// It is done after `count` exchanges, or never with 0. For a simulated radio, `nb_address` may
    /// be empty. Throws input_error and io_error.
    ranging_device(role played, const radio_request& request, const std::string& nb_address,
                   const settings& options, std::int64_t count);
    ~ranging_device();
    ranging_device(const ranging_device&) = delete;
    ranging_device& operator=(const ranging_device&) = delete;

    [[nodiscard]] const radio_setup& setup() const;
    [[nodiscard]] std::int64_t overflows() const;
    [[nodiscard]] std::int64_t late_bursts() const;
    /// On its clock; 0 before the first samples.
    [[nodiscard]] radio_time now() const;

    struct news {
        std::vector<range_report> ranges;
        std::vector<frame_report> frames; ///< all that it heard, its own too
    };
    /// Goes on until it has news, or for a moment. Throws io_error.
    [[nodiscard]] news step();
    [[nodiscard]] bool done() const;
    /// Lets go of the radios, so that simulated ones hold time back no longer. It is then done.
    void close();

private:
    struct state;
    std::unique_ptr<state> state_;
};

} // namespace gr::uwbphy
