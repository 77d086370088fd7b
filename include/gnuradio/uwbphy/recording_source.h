#pragma once

#include <gnuradio/sync_block.h>
#include <gnuradio/uwbphy/io/recording.h>

namespace gr::uwbphy {

/// Plays any recording that `uwbphy rx` reads, as complex floats. As a radio's source does, it tags
/// the first sample with `rx_rate` and `rx_freq`, and each run between gaps with `rx_time`.
class recording_source : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<recording_source>;

    /// Throws input_error.
    static sptr make(const std::string& path, const recording_hints& hints = {});

    [[nodiscard]] virtual double sample_rate_hz() const = 0;
    [[nodiscard]] virtual std::optional<double> frequency_hz() const = 0;
};

} // namespace gr::uwbphy
