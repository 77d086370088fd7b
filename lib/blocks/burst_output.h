#pragma once

#include <gnuradio/block.h>
#include <gnuradio/uwbphy/engine/frame_transmitter.h>

#include <mutex>

namespace gr::uwbphy::blocks {

/// A transmitter's frames as tagged bursts on a block's output.
class burst_output
{
public:
    /// Throws input_error.
    burst_output(gr::block& owner, gr::logger_ptr logger, double sample_rate_hz,
                 const settings& options);

    /// For the frames after the one under way; from any thread. Throws input_error.
    void set_options(const settings& options);

    [[nodiscard]] bool is_idle() const { return core_.pending_samples() == 0; }
    /// Begins the burst that `send` starts on the transmitter, at the time that the metadata ask
    /// for. Throws input_error.
    void begin(const pmt::pmt_t& metadata, const std::function<void(frame_transmitter&)>& send);
    [[nodiscard]] int write(void* out, int most_samples);

private:
    gr::block& owner_;
    gr::logger_ptr logger_;
    double sample_rate_hz_;
    frame_transmitter core_;
    std::mutex options_mutex_;
    std::optional<settings> next_options_;
    std::optional<radio_time> last_end_;
};

} // namespace gr::uwbphy::blocks
