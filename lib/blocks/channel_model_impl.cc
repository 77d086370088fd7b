#include <gnuradio/uwbphy/channel_model.h>

#include "blocks/stream_end.h"
#include <gnuradio/io_signature.h>
#include <gnuradio/uwbphy/engine/simulated_channel.h>

#include <algorithm>
#include <mutex>

namespace gr::uwbphy {
namespace {

class channel_model_impl : public channel_model
{
public:
    channel_model_impl(double sample_rate_hz, const settings& options)
        : gr::block("uwbphy_channel_model", io_signature::make(1, 1, sizeof(sample)),
                    io_signature::make(1, 1, sizeof(sample))),
          core_(options, sample_rate_hz)
    {
        set_tag_propagation_policy(TPP_DONT);
    }

    void set_ep_n0(double ep_n0_db) override
    {
        const std::scoped_lock lock{core_mutex_};
        core_.set_ep_n0_db(ep_n0_db);
    }

    bool check_topology(int /*ninputs*/, int /*noutputs*/) override
    {
        blocks::take_unread_input(*this, std::bind_front(&channel_model_impl::take, this));
        return true;
    }

    void forecast(int /*noutput_items*/, gr_vector_int& items_required) override
    {
        items_required[0] = ready_.empty() && !must_flush() ? end_.items_required() : 0;
    }

    int general_work(int noutput_items, gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        if (ready_.empty() && (ninput_items[0] > 0 || must_flush())) {
            const bool last = end_.are_last(ninput_items[0]);
            take(input_items[0], ninput_items[0] - (last ? 0 : 1), last);
        }
        const auto count = std::min<std::ptrdiff_t>(noutput_items, std::ssize(ready_));
        std::copy_n(ready_.begin(), count, static_cast<sample*>(output_items[0]));
        ready_.erase(ready_.begin(), ready_.begin() + count);
        return static_cast<int>(count);
    }

private:
    /// The stream has ended right after a restart, which left no item to mark its end.
    [[nodiscard]] bool must_flush() const { return is_in_stream_ && end_.are_last(0); }

    void take(const void* input, int items, bool are_last)
    {
        const std::scoped_lock lock{core_mutex_};
        core_.push({static_cast<const sample*>(input), static_cast<std::size_t>(items)}, ready_);
        if (are_last)
            core_.finish(ready_);
        is_in_stream_ = !are_last;
        consume_each(items);
    }

    std::mutex core_mutex_;
    simulated_channel core_;
    std::vector<sample> ready_;
    bool is_in_stream_ = false;
    blocks::stream_end end_{*this};
};

} // namespace

channel_model::sptr channel_model::make(double sample_rate_hz, const settings& options)
{
    return gnuradio::make_block_sptr<channel_model_impl>(sample_rate_hz, options);
}

} // namespace gr::uwbphy
