#pragma once

#include <gnuradio/uwbphy/core/report.h>
#include <gnuradio/uwbphy/core/settings.h>

#include <memory>

namespace gr::uwbphy {

/// Tells what is on the air without decoding it, for `dsuwb` and `mbok`. docs/dsuwb.md has the
/// events' keys. They are the same however the samples are cut into pieces.
class air_monitor
{
public:
    enum class kind { clear_channel, piconets };
    using event = std::vector<report_entry>;

    /// Throws input_error.
    air_monitor(kind wanted, const settings& options, double sample_rate_hz);
    ~air_monitor();
    air_monitor(const air_monitor&) = delete;
    air_monitor& operator=(const air_monitor&) = delete;

    /// The events that these samples complete. Throws input_error for real samples.
    [[nodiscard]] std::vector<event> push(sample_view piece);
    /// Ends the stream for good, and gives the events that were still to come.
    [[nodiscard]] std::vector<event> finish();

private:
    struct state;
    std::unique_ptr<state> state_;
};

} // namespace gr::uwbphy
