#include <gnuradio/uwbphy/transmitter.h>

#include "blocks/pdu.h"
#include <gnuradio/io_signature.h>
#include <gnuradio/uwbphy/core/error.h>
#include <gnuradio/uwbphy/engine/frame_transmitter.h>

#include <atomic>
#include <bit>
#include <deque>

namespace gr::uwbphy {
namespace {

class transmitter_impl : public transmitter
{
public:
    transmitter_impl(double sample_rate_hz, const settings& options, std::int64_t stop_after)
        : gr::sync_block("uwbphy_transmitter", io_signature::make(0, 0, 0),
                         io_signature::make(1, 1, sizeof(sample))),
          core_(options, sample_rate_hz),
          stop_after_(stop_after)
    {
        core_.check_payload_size(0);
        for (const std::string& warning : core_.warnings())
            d_logger->warn(warning);
        message_port_register_in(port_);
        set_msg_handler(port_, [this](const pmt::pmt_t& message) { enqueue(message); });
    }

    [[nodiscard]] std::int64_t frames_sent() const override { return sent_; }
    [[nodiscard]] std::int64_t frames_dropped() const override { return dropped_; }

    int work(int noutput_items, gr_vector_const_void_star& /*input_items*/,
             gr_vector_void_star& output_items) override
    {
        if (core_.pending_samples() == 0) {
            if (stop_after_ > 0 && sent_ >= stop_after_)
                return WORK_DONE;
            // The scheduler may have seen that the source is done before it saw the last PDUs.
            while (waiting_.empty() && !empty_p(port_))
                enqueue(delete_head_nowait(port_));
            if (waiting_.empty())
                return 0;
            core_.send(waiting_.front().payload, 0, waiting_.front().options);
            waiting_.pop_front();
            ++sent_;
            add_item_tag(0, nitems_written(0), length_key_,
                         pmt::from_long(core_.pending_samples()));
        }
        return static_cast<int>(core_.read(
            {static_cast<sample*>(output_items[0]), static_cast<std::size_t>(noutput_items)}));
    }

private:
    struct request {
        octets payload;
        option_values options;
    };

    static constexpr std::size_t most_waiting = 4096;

    /// The scheduler calls this between calls of work(), on the same thread.
    void enqueue(const pmt::pmt_t& message)
    {
        try {
            request frame{blocks::payload_of(message), blocks::frame_options_of(message)};
            core_.check_payload_size(frame.payload.size(), frame.options);
            if (waiting_.size() == most_waiting)
                throw input_error("PDUs come faster than the samples are taken; send fewer");
            waiting_.push_back(std::move(frame));
        } catch (const input_error& error) {
            constexpr std::uint64_t always_logged = 16;
            const auto count = static_cast<std::uint64_t>(++dropped_);
            if (count <= always_logged || std::has_single_bit(count))
                d_logger->warn("dropped " + std::to_string(count) + " so far: " + error.what());
        }
    }

    frame_transmitter core_;
    std::int64_t stop_after_;
    const pmt::pmt_t port_ = pmt::mp("in");
    const pmt::pmt_t length_key_ = pmt::mp("packet_len");
    std::deque<request> waiting_;
    std::atomic<std::int64_t> sent_ = 0;
    std::atomic<std::int64_t> dropped_ = 0;
};

} // namespace

transmitter::sptr transmitter::make(double sample_rate_hz, const settings& options,
                                    std::int64_t stop_after)
{
    return gnuradio::make_block_sptr<transmitter_impl>(sample_rate_hz, options, stop_after);
}

} // namespace gr::uwbphy
