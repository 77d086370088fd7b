#include <gnuradio/uwbphy/replay_source.h>

#include "blocks/pdu.h"
#include "core/units.h"
#include <gnuradio/io_signature.h>
#include <gnuradio/uwbphy/engine/recording_player.h>

namespace gr::uwbphy {
namespace {

class replay_source_impl : public replay_source
{
public:
    replay_source_impl(const std::string& path, double sample_rate_hz, radio_time start,
                       const recording_hints& hints)
        : gr::sync_block("uwbphy_replay_source", io_signature::make(0, 0, 0),
                         io_signature::make(1, 1, sizeof(sample))),
          player_(path, hints),
          sample_rate_hz_(sample_rate_hz),
          start_(start),
          free_from_(start)
    {
        player_.rewind(sample_rate_hz);
        log_warnings(d_logger, player_.source().warnings());
        set_output_multiple(x4xx_word_samples);
    }

    int work(int noutput_items, gr_vector_const_void_star& /*input_items*/,
             gr_vector_void_star& output_items) override
    {
        try {
            if (ready_.empty() && player_.burst_has_ended() && !begin_burst())
                return WORK_DONE;
            while (std::ssize(ready_) <= noutput_items && !player_.burst_has_ended()) {
                const std::span more = player_.read();
                ready_.insert(ready_.end(), more.begin(), more.end());
            }
        } catch (const io_error& error) {
            log_error(d_logger, error.what());
            return WORK_DONE;
        }
        if (player_.burst_has_ended())
            ready_.resize(
                round_up(std::max<std::int64_t>(std::ssize(ready_), 1), x4xx_word_samples));
        const std::int64_t count = std::min<std::int64_t>(std::ssize(ready_), noutput_items);
        std::copy_n(ready_.begin(), count, static_cast<sample*>(output_items[0]));
        ready_.erase(ready_.begin(), ready_.begin() + count);
        free_from_ = free_from_ + static_cast<long double>(count) / sample_rate_hz_;
        if (ready_.empty())
            add_item_tag(0, nitems_written(0) + count - 1, pmt::mp("tx_eob"), pmt::PMT_T);
        return static_cast<int>(count);
    }

private:
    bool begin_burst()
    {
        const std::optional<long double> offset_s = player_.next_burst_s();
        if (!offset_s)
            return false;
        const radio_time wanted = start_ + *offset_s;
        free_from_ = player_.begin_burst(*offset_s > 0 && wanted - free_from_ < least_burst_gap_s
                                             ? free_from_ + least_burst_gap_s
                                             : wanted);
        add_item_tag(0, nitems_written(0), pmt::mp("tx_sob"), pmt::PMT_T);
        add_item_tag(0, nitems_written(0), pmt::mp("tx_time"), blocks::pmt_from(free_from_));
        return true;
    }

    recording_player player_;
    double sample_rate_hz_;
    radio_time start_;
    radio_time free_from_; ///< the time of the next sample
    std::vector<sample> ready_;
};

} // namespace

replay_source::sptr replay_source::make(const std::string& path, double sample_rate_hz,
                                        radio_time start, const recording_hints& hints)
{
    return gnuradio::make_block_sptr<replay_source_impl>(path, sample_rate_hz, start, hints);
}

} // namespace gr::uwbphy
