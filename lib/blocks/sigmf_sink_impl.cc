#include <gnuradio/uwbphy/sigmf_sink.h>

#include "blocks/pdu.h"
#include "blocks/tagged_frames.h"
#include "core/text.h"
#include <gnuradio/io_signature.h>
#include <gnuradio/uwbphy/io/recording_writer.h>

namespace gr::uwbphy {
namespace {

class sigmf_sink_impl : public sigmf_sink
{
public:
    sigmf_sink_impl(std::string path, recording_writer::description described, sample_format format,
                    bool overwrite)
        : gr::sync_block("uwbphy_sigmf_sink",
                         io_signature::make(1, 1, static_cast<int>(format.sample_bytes())),
                         io_signature::make(0, 0, 0)),
          path_(std::move(path)),
          described_(std::move(described)),
          format_(format),
          overwrite_(overwrite)
    {
        open();
        if (!writer_->is_sigmf())
            refuse("{} is no SigMF name; end it in .sigmf-meta", quote(path_));
        writer_.reset(); // the first tags may still change its description
    }

    bool stop() override
    {
        if (writer_)
            logging([&] { writer_->finish(); });
        return true;
    }

    int work(int noutput_items, gr_vector_const_void_star& input_items,
             gr_vector_void_star& /*output_items*/) override
    {
        int count = noutput_items;
        const bool is_well = logging([&] {
            std::optional<radio_time> time;
            for (const gr::tag_t& tag : blocks::tags_ahead(*this, noutput_items)) {
                if (tag.offset > nitems_read(0)) {
                    count = static_cast<int>(tag.offset - nitems_read(0));
                    break;
                }
                if (tag.key == pmt::mp("rx_time"))
                    time = blocks::time_from(tag.value, "rx_time");
                else if (tag.key == pmt::mp("rx_rate") && pmt::is_real(tag.value))
                    follow(described_.sample_rate_hz, pmt::to_double(tag.value), "sample rate");
                else if (tag.key == pmt::mp("rx_freq") && pmt::is_real(tag.value))
                    follow(described_.frequency_hz, pmt::to_double(tag.value), "frequency");
            }
            if (!writer_) {
                open();
                writer_->publish();
            }
            if (time)
                follow_time(*time);
            writer_->write(
                {format_,
                 {static_cast<const std::byte*>(input_items[0]), count * format_.sample_bytes()}});
        });
        return is_well ? count : WORK_DONE;
    }

private:
    void open()
    {
        writer_ = std::make_unique<recording_writer>(path_, format_.sigmf_name(), described_,
                                                     output_policy{data_origin::air, overwrite_});
    }

    template <typename Value>
    void follow(Value& described, double tagged, const char* name) const
    {
        if (writer_ && described != tagged)
            refuse("the radio's {} has changed, and a recording has only one", name);
        described = tagged;
    }

    void follow_time(radio_time time)
    {
        const std::int64_t written = writer_->samples_written();
        if (const std::optional<time_base> next = next_time_base(
                clock_, {written + lost_samples_, time}, described_.sample_rate_hz)) {
            clock_ = next;
            lost_samples_ = next->sample_index - written;
            writer_->add_capture({written, next->sample_index, next->time});
        }
    }

    bool logging(const std::function<void()>& action)
    {
        try {
            action();
            return true;
        } catch (const input_error& error) {
            log_error(d_logger, std::string{error.what()} + "; the recording ends here");
        } catch (const io_error& error) {
            log_error(d_logger, std::string{error.what()} + "; the recording ends here");
        }
        return false;
    }

    std::string path_;
    recording_writer::description described_;
    sample_format format_;
    bool overwrite_;
    std::unique_ptr<recording_writer> writer_; ///< from the first sample on
    std::optional<time_base> clock_;
    std::int64_t lost_samples_ = 0;
};

} // namespace

sigmf_sink::sptr sigmf_sink::make(const std::string& path, double sample_rate_hz,
                                  sample_format format, std::optional<double> frequency_hz,
                                  bool overwrite)
{
    return gnuradio::make_block_sptr<sigmf_sink_impl>(
        path,
        recording_writer::description{sample_rate_hz, frequency_hz, "Recorded by a flowgraph"},
        format, overwrite);
}

} // namespace gr::uwbphy
