#pragma once

#include <gnuradio/uwbphy/core/settings.h>
#include <gnuradio/uwbphy/ranging/message.h>
#include <gnuradio/uwbphy/ranging/two_way.h>

#include <memory>

namespace gr::uwbphy {

/// Ranges from the exchanges that a third party hears.
///
/// Our own double-sided and MMS exchanges put all their times on the air. In the others, the
/// listener's arrival times stand in for those that are missing, so it must be beside the device
/// that has them: the initiator of a single-sided exchange, or the responder of a kit's
/// double-sided one. Their method ends in `-overheard`.
///
/// With the devices' STS key it checks the MICs, and trusts no exchange that it has heard before.
/// It cannot tell when an exchange took place, since it adds no nonce of its own.
class exchange_listener
{
public:
    /// It takes the STS key from the options. Throws input_error.
    explicit exchange_listener(const settings& options = {});
    ~exchange_listener();
    exchange_listener(exchange_listener&& other) noexcept;
    exchange_listener& operator=(exchange_listener&& other) noexcept;

    /// Frames come in order of time. Without `has_time`, only the PSDU counts. A frame without
    /// `fields`, such as one from a table, has no measured clock offset or deviation.
    [[nodiscard]] std::optional<range_report> hear(const frame_report& frame, bool has_time = true);

private:
    struct state;
    std::unique_ptr<state> state_;
};

} // namespace gr::uwbphy
