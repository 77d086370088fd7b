#include <gnuradio/uwbphy/receiver.h>

#include "blocks/pdu.h"
#include "blocks/stream_end.h"
#include <gnuradio/io_signature.h>
#include <gnuradio/uwbphy/core/error.h>
#include <gnuradio/uwbphy/engine/frame_receiver.h>

#include <mutex>

namespace gr::uwbphy {
namespace {

class receiver_impl : public receiver
{
public:
    receiver_impl(double sample_rate_hz, const settings& options, sample_format format)
        : gr::block("uwbphy_receiver",
                    io_signature::make(1, 1, static_cast<int>(format.sample_bytes())),
                    io_signature::make(0, 0, 0)),
          core_(options, sample_rate_hz),
          format_(format)
    {
        for (const std::string& warning : core_.warnings())
            d_logger->warn(warning);
        message_port_register_out(port_);
        message_port_register_in(pmt::mp("sts"));
        set_msg_handler(pmt::mp("sts"), [this](const pmt::pmt_t& message) { announce(message); });
    }

    [[nodiscard]] receiver_counts counts() const override
    {
        const std::scoped_lock lock{counts_mutex_};
        return counts_;
    }

    void forecast(int /*noutput_items*/, gr_vector_int& items_required) override
    {
        items_required[0] = end_.items_required();
    }

    int general_work(int /*noutput_items*/, gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& /*output_items*/) override
    {
        const bool last = end_.are_last(ninput_items[0]);
        const int items = ninput_items[0] - (last ? 0 : 1);
        const auto* bytes = static_cast<const std::byte*>(input_items[0]);
        publish(core_.push({format_, {bytes, items * format_.sample_bytes()}}));
        if (last)
            publish(core_.finish());
        consume_each(items);
        return 0;
    }

private:
    void announce(const pmt::pmt_t& message)
    {
        try {
            option_values own = blocks::frame_options_of(message);
            if (!own.contains("sts-key") && !own.contains("sts-iv"))
                throw input_error("it has neither sts_key nor sts_iv");
            core_.announce_sts(own["sts-key"], own["sts-iv"]);
        } catch (const input_error& error) {
            d_logger->warn(std::string{"dropped a message at the port sts: "} + error.what());
        }
    }

    void publish(const std::vector<frame_report>& frames)
    {
        for (const frame_report& frame : frames)
            message_port_pub(port_, blocks::pdu_from(frame));
        const std::scoped_lock lock{counts_mutex_};
        counts_ = core_.counts();
    }

    frame_receiver core_;
    sample_format format_;
    const pmt::pmt_t port_ = pmt::mp("out");
    blocks::stream_end end_{*this};
    mutable std::mutex counts_mutex_;
    receiver_counts counts_;
};

} // namespace

receiver::sptr receiver::make(double sample_rate_hz, const settings& options, sample_format format)
{
    return gnuradio::make_block_sptr<receiver_impl>(sample_rate_hz, options, format);
}

} // namespace gr::uwbphy
