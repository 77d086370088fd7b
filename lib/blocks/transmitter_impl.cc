#include <gnuradio/uwbphy/transmitter.h>

#include "blocks/burst_output.h"
#include "blocks/pdu.h"
#include "blocks/pdu_queue.h"
#include <gnuradio/io_signature.h>
#include <gnuradio/uwbphy/core/error.h>

namespace gr::uwbphy {
namespace {

class transmitter_impl : public transmitter
{
public:
    transmitter_impl(double sample_rate_hz, const settings& options, std::int64_t stop_after)
        : gr::sync_block("uwbphy_transmitter", io_signature::make(0, 0, 0),
                         io_signature::make(1, 1, sizeof(sample))),
          output_(*this, d_logger, sample_rate_hz, options),
          stop_after_(stop_after)
    {
    }

    void set_options(const settings& options) override { output_.set_options(options); }
    [[nodiscard]] std::int64_t frames_sent() const override { return sent_; }
    [[nodiscard]] std::int64_t frames_dropped() const override { return drops_.count(); }

    bool start() override
    {
        drops_.start();
        return true;
    }

    bool stop() override
    {
        drops_.stop(waiting_.size());
        return true;
    }

    int work(int noutput_items, gr_vector_const_void_star& /*input_items*/,
             gr_vector_void_star& output_items) override
    {
        while (output_.is_idle()) {
            if (stop_after_ > 0 && sent_ >= stop_after_)
                return WORK_DONE;
            const std::optional<pmt::pmt_t> message = waiting_.take();
            if (!message)
                return 0;
            begin(*message);
        }
        return output_.write(output_items[0], noutput_items);
    }

private:
    void begin(const pmt::pmt_t& message)
    {
        try {
            output_.begin(blocks::dictionary_of(message), [&](frame_transmitter& core) {
                const frame_notes notes = blocks::metadata_of(message);
                const std::vector<octets> payloads =
                    payloads_in(blocks::payload_of(message), notes);
                if (payloads.size() == 1)
                    core.send(payloads.front(), 0, frame_options_in(notes));
                else
                    core.send_burst(payloads, 0, frame_options_in(notes));
            });
            ++sent_;
        } catch (const input_error& error) {
            drops_.add(error.what());
        }
    }

    blocks::burst_output output_;
    std::int64_t stop_after_;
    blocks::drop_log drops_{*this, d_logger};
    blocks::pdu_queue waiting_{*this, drops_};
    std::atomic<std::int64_t> sent_ = 0;
};

} // namespace

transmitter::sptr transmitter::make(double sample_rate_hz, const settings& options,
                                    std::int64_t stop_after)
{
    return gnuradio::make_block_sptr<transmitter_impl>(sample_rate_hz, options, stop_after);
}

} // namespace gr::uwbphy
