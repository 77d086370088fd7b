#pragma once

#include "coding/sts_sequence.h"
#include "radio/watchdog.h"
#include <gnuradio/uwbphy/engine/frame_receiver.h>
#include <gnuradio/uwbphy/engine/frame_transmitter.h>
#include <gnuradio/uwbphy/radio/burst_sender.h>

#include <deque>

namespace gr::uwbphy::radio {

/// One radio that listens all the time and sends timed frames, from one thread. It reads in short
/// steps of a fixed size and never ahead, so that an answer can follow soon, and always as soon.
class duplex_link
{
public:
    /// A burst is written `lead_s` before it is due, or earlier. Throws input_error and io_error.
    duplex_link(const radio_request& request, settings options, double lead_s);

    [[nodiscard]] const radio_setup& setup() const { return listener_.setup; }
    [[nodiscard]] const std::vector<std::string>& warnings() const { return receiver_.warnings(); }
    /// How far it has listened. Nothing before the first samples.
    [[nodiscard]] std::optional<radio_time> now() const;
    [[nodiscard]] std::int64_t late_bursts() const { return sender_.counts().late; }
    [[nodiscard]] std::int64_t overflows() const { return receiver_.counts().gaps; }
    [[nodiscard]] bool has_sent_all() const
    {
        return waiting_.empty() && transmitter_.pending_samples() == 0;
    }

    /// In order of time.
    void send(octets payload, radio_time rmarker)
    {
        waiting_.push_back({std::move(payload), rmarker});
    }
    /// An MMS packet.
    void send(const coding::sts_seed& sts, radio_time rmarker);
    void await_hints() { receiver_.await_hints(); }
    /// An MMS packet whose RMARKER will reach the antenna then. From here on no other STS is valid,
    /// provided that the options have no key of their own.
    void expect(radio_time rmarker, double ppm, const coding::sts_seed& sts);
    void set_nb_channel(int channel);

    /// Writes what is due, and listens for a step. Gives the frames that this completes.
    [[nodiscard]] std::vector<frame_report> step();
    /// Waits until the radio has sent what it has been given.
    void drain();

private:
    struct waiting_frame {
        octets payload;
        radio_time rmarker;
        option_values own = {};
    };

    void write_what_is_due(radio_time until);
    void write_piece();

    settings options_;
    double lead_s_;
    burst_sender sender_; ///< opened first: a simulated one then holds time back from the start
    tuned_radio listener_;
    sample_format format_;
    frame_receiver receiver_;
    frame_transmitter transmitter_;
    double rmarker_delay_s_; ///< from a frame's first chip
    watchdog watchdog_;
    std::vector<std::byte> step_bytes_;
    std::size_t filled_bytes_ = 0;
    std::deque<waiting_frame> waiting_;
    std::int64_t sts_frames_ = 0; ///< both sides count them together
    std::vector<sample> piece_;
    radio_time next_piece_;
    bool is_in_burst_ = false;
};

} // namespace gr::uwbphy::radio
