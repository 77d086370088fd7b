#pragma once

#include <gnuradio/block.h>
#include <gnuradio/uwbphy/core/settings.h>

namespace gr::uwbphy {

/// Multipath, clock offset, interference, noise and a radio's front end, as the channel options
/// describe them. Give it the transmitter's channel, pulse and amplitude, so that it knows what Ep
/// is. It drops tags, since a clock offset moves the samples. A `tx_sob` tag starts the pull and
/// the drift anew.
class channel_model : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<channel_model>;

    /// Throws input_error.
    static sptr make(double sample_rate_hz, const settings& options = {});

    virtual void set_ep_n0(double ep_n0_db) = 0;
};

} // namespace gr::uwbphy
