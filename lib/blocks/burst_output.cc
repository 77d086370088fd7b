#include "blocks/burst_output.h"

#include "blocks/pdu.h"
#include "blocks/tagged_frames.h"
#include <gnuradio/uwbphy/core/error.h>

#include <numeric>

namespace gr::uwbphy::blocks {
namespace {

std::optional<radio_time> time_under(const pmt::pmt_t& metadata, const char* key)
{
    const pmt::pmt_t value = pmt::dict_ref(metadata, pmt::mp(key), pmt::PMT_NIL);
    return pmt::is_null(value) ? std::nullopt : std::optional{time_from(value, key)};
}

/// gr-uhd writes whatever it is given, and an X4xx would pad each write to whole words.
settings in_whole_words(const settings& options, double sample_rate_hz)
{
    if (!is_x4xx_rate(sample_rate_hz))
        return options;
    return options.edited([](typed_options& own) {
        own.burst_multiple.given = std::lcm(own.burst_multiple(), x4xx_word_samples);
    });
}

} // namespace

burst_output::burst_output(gr::block& owner, gr::logger_ptr logger, double sample_rate_hz,
                           const settings& options)
    : owner_(owner),
      logger_(std::move(logger)),
      sample_rate_hz_(sample_rate_hz),
      core_(in_whole_words(options, sample_rate_hz), sample_rate_hz)
{
    // With the default of 8191 samples, the scheduler takes longer than the shaping does.
    constexpr long buffer_samples = 1L << 17;
    owner_.set_min_output_buffer(0, buffer_samples);
    if (is_x4xx_rate(sample_rate_hz))
        owner_.set_output_multiple(x4xx_word_samples);
    core_.check_payload_size(core_.least_payload_octets());
    log_warnings(logger_, core_.warnings());
}

void burst_output::set_options(const settings& options)
{
    const frame_transmitter trial{options, sample_rate_hz_};
    trial.check_payload_size(trial.least_payload_octets());
    log_warnings(logger_, trial.warnings());
    const std::scoped_lock lock{options_mutex_};
    next_options_ = in_whole_words(options, sample_rate_hz_);
}

void burst_output::begin(const pmt::pmt_t& metadata,
                         const std::function<void(frame_transmitter&)>& send)
{
    std::optional<radio_time> start = time_under(metadata, "tx_time");
    const std::optional<radio_time> rmarker = time_under(metadata, "tx_rmarker");
    const bool is_timed = start || rmarker;
    if (const std::scoped_lock lock{options_mutex_}; next_options_)
        core_.set_options(*std::exchange(next_options_, std::nullopt));
    send(core_);
    if (rmarker) {
        start = core_.time_rmarker(*rmarker);
    } else if (start || last_end_) { // gr-uhd would give an untimed burst the time of the last
        start = core_.time_rmarker(start.value_or(last_end_.value_or(radio_time{})) +
                                   core_.rmarker_delay_s());
    }
    if (start && start->whole_s < 0) {
        core_.drop_pending();
        throw input_error("its tx_rmarker is so early that it would start before the time 0");
    }

    const std::uint64_t first = owner_.nitems_written(0);
    add_tag(owner_, first, pmt::mp("packet_len"), pmt::from_long(core_.pending_samples()));
    add_tag(owner_, first, pmt::mp("tx_sob"), pmt::PMT_T);
    if (start) {
        add_tag(owner_, first, pmt::mp("tx_time"), pmt_from(*start));
        if (!is_timed)
            add_tag(owner_, first, pmt::mp("tx_untimed"), pmt::PMT_T);
        last_end_ = *start + (static_cast<long double>(core_.pending_samples()) / sample_rate_hz_ +
                              least_burst_gap_s);
    }
}

int burst_output::write(void* out, int most_samples)
{
    const std::size_t written =
        core_.read({static_cast<sample*>(out), static_cast<std::size_t>(most_samples)});
    if (written > 0 && is_idle())
        add_tag(owner_, owner_.nitems_written(0) + written - 1, pmt::mp("tx_eob"), pmt::PMT_T);
    return static_cast<int>(written);
}

} // namespace gr::uwbphy::blocks
