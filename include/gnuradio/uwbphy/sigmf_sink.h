#pragma once

#include <gnuradio/sync_block.h>
#include <gnuradio/uwbphy/core/samples.h>

namespace gr::uwbphy {

/// Records samples as SigMF. The tags `rx_rate` and `rx_freq` on the first sample beat the
/// arguments, and an `rx_time` that shows a gap begins a new capture segment.
class sigmf_sink : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<sigmf_sink>;

    /// Throws input_error, also if the file exists and `overwrite` is not set.
    static sptr make(const std::string& path, double sample_rate_hz, sample_format format = {},
                     std::optional<double> frequency_hz = {}, bool overwrite = false);
};

} // namespace gr::uwbphy
