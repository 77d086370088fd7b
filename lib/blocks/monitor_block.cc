#include <gnuradio/uwbphy/stages.h>

#include "blocks/pdu.h"
#include "blocks/stream_end.h"

#include <gnuradio/io_signature.h>

namespace gr::uwbphy {
namespace {

class monitor_block : public gr::block
{
public:
    monitor_block(air_monitor::kind wanted, double sample_rate_hz, const settings& options)
        : gr::block(wanted == air_monitor::kind::piconets ? "uwbphy_piconet_detector"
                                                          : "uwbphy_cca",
                    io_signature::make(1, 1, sizeof(sample)), io_signature::make(0, 0, 0)),
          core_(wanted, options, sample_rate_hz)
    {
        message_port_register_out(port_);
    }

    bool check_topology(int /*ninputs*/, int /*noutputs*/) override
    {
        blocks::take_unread_input(*this, std::bind_front(&monitor_block::take, this));
        return true;
    }

    void forecast(int /*noutput_items*/, gr_vector_int& items_required) override
    {
        items_required[0] = end_.items_required();
    }

    int general_work(int /*noutput_items*/, gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& /*output_items*/) override
    {
        const bool are_last = end_.are_last(ninput_items[0]);
        take(input_items[0], std::max(ninput_items[0] - (are_last ? 0 : 1), 0), are_last);
        return 0;
    }

private:
    void take(const void* input, int items, bool are_last)
    {
        publish(core_.push(sample_view{
            std::span{static_cast<const sample*>(input), static_cast<std::size_t>(items)}}));
        if (are_last)
            publish(core_.finish());
        consume_each(items);
    }

    void publish(const std::vector<air_monitor::event>& events)
    {
        for (const air_monitor::event& event : events)
            message_port_pub(port_, blocks::with_notes(pmt::make_dict(), event));
    }

    air_monitor core_;
    const pmt::pmt_t port_ = pmt::mp("out");
    blocks::stream_end end_{*this};
};

} // namespace

gr::block_sptr make_monitor_block(air_monitor::kind wanted, double sample_rate_hz,
                                  const settings& options)
{
    return gnuradio::make_block_sptr<monitor_block>(wanted, sample_rate_hz, options);
}

} // namespace gr::uwbphy
