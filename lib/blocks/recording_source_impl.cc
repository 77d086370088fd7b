#include <gnuradio/uwbphy/recording_source.h>

#include "blocks/pdu.h"
#include "dsp/conversion.h"
#include <gnuradio/io_signature.h>

#include <utility>

namespace gr::uwbphy {
namespace {

class recording_source_impl : public recording_source
{
public:
    recording_source_impl(const std::string& path, const recording_hints& hints)
        : gr::sync_block("uwbphy_recording_source", io_signature::make(0, 0, 0),
                         io_signature::make(1, 1, sizeof(sample))),
          file_(path, hints)
    {
    }

    [[nodiscard]] double sample_rate_hz() const override { return file_.info().sample_rate_hz; }
    [[nodiscard]] std::optional<double> frequency_hz() const override
    {
        return file_.info().frequency_hz;
    }

    int work(int noutput_items, gr_vector_const_void_star& /*input_items*/,
             gr_vector_void_star& output_items) override
    {
        try {
            if (piece_.size() == 0)
                read_piece();
        } catch (const io_error& error) {
            log_error(d_logger, error.what());
            return WORK_DONE;
        }
        if (piece_.size() == 0)
            return file_.ended() ? WORK_DONE : 0;
        const std::size_t count = std::min<std::size_t>(piece_.size(), noutput_items);
        dsp::to_floats(piece_.subview(0, count), static_cast<sample*>(output_items[0]));
        piece_ = piece_.subview(count, piece_.size() - count);
        return static_cast<int>(count);
    }

private:
    void tag(const char* key, const pmt::pmt_t& value)
    {
        add_item_tag(0, nitems_written(0), pmt::mp(key), value);
    }

    void read_piece()
    {
        piece_ = file_.read();
        for (; logged_warnings_ < file_.warnings().size(); ++logged_warnings_)
            log_warning(d_logger, file_.warnings()[logged_warnings_]);
        if (piece_.size() == 0)
            return;
        if (!std::exchange(has_begun_, true)) {
            tag("rx_rate", pmt::from_double(sample_rate_hz()));
            if (const std::optional<double> centre_hz = frequency_hz())
                tag("rx_freq", pmt::from_double(*centre_hz));
        }
        if (const std::optional<radio_time> time = file_.piece_time())
            tag("rx_time", blocks::pmt_from(*time));
    }

    recording file_;
    sample_view piece_; ///< what is left of it
    bool has_begun_ = false;
    std::size_t logged_warnings_ = 0;
};

} // namespace

recording_source::sptr recording_source::make(const std::string& path, const recording_hints& hints)
{
    return gnuradio::make_block_sptr<recording_source_impl>(path, hints);
}

} // namespace gr::uwbphy
