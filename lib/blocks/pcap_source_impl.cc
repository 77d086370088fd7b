#include <gnuradio/uwbphy/pcap_source.h>

#include "blocks/pdu.h"
#include "core/text.h"
#include <gnuradio/io_signature.h>
#include <gnuradio/uwbphy/io/pcap_reader.h>

#include <condition_variable>
#include <thread>

namespace gr::uwbphy {
namespace {

class pcap_source_impl : public pcap_source
{
public:
    pcap_source_impl(const std::string& path, std::optional<radio_time> start,
                     std::optional<double> longest_gap_s)
        : gr::block("uwbphy_pcap_source", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          reader_(path),
          next_(reader_.next()),
          start_(start),
          longest_gap_s_(longest_gap_s.value_or(1e9))
    {
        if (!next_)
            refuse("{} holds no whole 802.15.4 frame; give another", quote(path));
        if (!(longest_gap_s_ >= 0))
            refuse("longest_gap cannot be negative");
        message_port_register_out(port_);
    }

    bool start() override
    {
        player_ = std::jthread{[this](const std::stop_token& stop) { play(stop); }};
        return true;
    }

    bool stop() override
    {
        player_ = {};
        return true;
    }

private:
    /// A frame whose FCS was bad keeps it.
    [[nodiscard]] pmt::pmt_t pdu_of(const captured_frame& frame) const
    {
        octets bytes = frame.payload;
        bytes.insert(bytes.end(), frame.bad_fcs.begin(), frame.bad_fcs.end());
        pmt::pmt_t notes = blocks::with_notes(
            pmt::make_dict(), {{"packet_number", frame.packet_number}, {"unix_ns", frame.unix_ns}});
        if (!frame.fcs.empty())
            notes =
                blocks::with_notes(notes, {{"fcs", frame.bad_fcs.empty() ? frame.fcs : "none"}});
        if (start_)
            notes =
                pmt::dict_add(notes, pmt::mp("tx_rmarker"), blocks::pmt_from(*start_ + offset_s_));
        return pmt::cons(notes, pmt::init_u8vector(bytes.size(), bytes));
    }

    void play(const std::stop_token& stop)
    {
        using seconds = std::chrono::duration<long double>;
        const auto origin = std::chrono::steady_clock::now() - seconds{offset_s_};
        std::mutex idle;
        std::unique_lock lock{idle};
        try {
            while (next_) {
                std::condition_variable_any{}.wait_until(lock, stop, origin + seconds{offset_s_},
                                                         [] { return false; });
                if (stop.stop_requested())
                    return;
                message_port_pub(port_, pdu_of(*next_));
                const std::int64_t last_ns = next_->unix_ns;
                next_ = reader_.next();
                if (next_)
                    offset_s_ += std::clamp<long double>((next_->unix_ns - last_ns) / 1e9L, 0,
                                                         longest_gap_s_);
            }
        } catch (const input_error& error) {
            next_.reset();
            log_error(d_logger, error.what());
        }
        log_warnings(d_logger, reader_.warnings());
        _post(pmt::mp("system"), pmt::cons(pmt::mp("done"), pmt::from_long(1)));
    }

    const pmt::pmt_t port_ = pmt::mp("out");
    pcap_reader reader_;
    std::optional<captured_frame> next_;
    std::optional<radio_time> start_;
    double longest_gap_s_;
    long double offset_s_ = 0; ///< of the next frame from the first
    std::jthread player_;
};

} // namespace

pcap_source::sptr pcap_source::make(const std::string& path, std::optional<radio_time> start,
                                    std::optional<double> longest_gap_s)
{
    return gnuradio::make_block_sptr<pcap_source_impl>(path, start, longest_gap_s);
}

} // namespace gr::uwbphy
