#pragma once

#include "blocks/drop_log.h"
#include "blocks/pdu.h"
#include "blocks/spectrum_snapshots.h"
#include "blocks/stream_end.h"
#include "core/antenna_array.h"
#include "jobs/pushed_decoder.h"
#include "jobs/sample_range.h"
#include "rx/channel_plan.h"
#include <gnuradio/io_signature.h>
#include <gnuradio/uwbphy/core/error.h>
#include <gnuradio/uwbphy/jobs/job_count.h>
#include <gnuradio/uwbphy/receiver.h>

#include <fmt/core.h>

#include <mutex>
#include <utility>

namespace gr::uwbphy::blocks {

inline io_signature::sptr input_of(sample_format format, const settings& options)
{
    const auto antennas = static_cast<int>(antennas_in(options).size());
    return io_signature::make(antennas, antennas, static_cast<int>(format.sample_bytes()));
}

/// The receiver block, from which the scanner and the follower derive. With several jobs, its own
/// frame_receiver only checks the options and keeps the time.
class receiver_impl : virtual public receiver, public flushing_block
{
public:
    receiver_impl(double sample_rate_hz, const settings& options, sample_format format,
                  int jobs = 1)
        : gr::block("uwbphy_receiver", input_of(format, options), io_signature::make(0, 0, 0)),
          sample_rate_hz_(sample_rate_hz),
          options_(options),
          core_(options, sample_rate_hz, format),
          format_(format),
          jobs_(job_count(jobs))
    {
        log_warnings(d_logger, core_.warnings());
        message_port_register_out(port_);
        message_port_register_out(spectrogram_port_);
        message_port_register_in(pmt::mp("sts"));
        set_msg_handler(pmt::mp("sts"), [this](const pmt::pmt_t& message) { announce(message); });
        message_port_register_in(pmt::mp("expect"));
        set_msg_handler(pmt::mp("expect"),
                        [this](const pmt::pmt_t& message) { schedule(message); });
    }

    void set_options(const settings& options) override
    {
        const std::scoped_lock lock{core_mutex_};
        apply(options, radio_frequency_hz_);
    }

    void expect(const expected_frame& frame) override
    {
        const std::scoped_lock lock{core_mutex_};
        keep_to_one_job();
        core_.expect(frame);
    }

    void search_only_expected(bool is_limited) override
    {
        const std::scoped_lock lock{core_mutex_};
        if (is_limited)
            keep_to_one_job();
        core_.search_only_expected(is_limited);
    }

    [[nodiscard]] receiver_counts counts() const override
    {
        const std::scoped_lock lock{core_mutex_, frames_mutex_};
        return all_counts();
    }

    /// The buffers are made between these two calls, for twice a block's output multiple. With the
    /// default 64 kB, the scheduler would cost more than the search. The core copies the end of
    /// each piece, about 2 MB, into its history.
    bool check_topology(int ninputs, int noutputs) override
    {
        constexpr int piece_bytes = 4 << 20;
        if (!detail())
            set_output_multiple(piece_bytes / static_cast<int>(format_.sample_bytes()));
        return flushing_block::check_topology(ninputs, noutputs);
    }

    bool start() override
    {
        set_output_multiple(1);
        return true;
    }

    bool stop() override
    {
        const std::scoped_lock lock{core_mutex_};
        if (shared_work_)
            shared_work_->pause();
        return true;
    }

protected:
    /// It gets the frames of each piece of samples, even none, and leaves those that are to go out
    /// now. It runs under frames_mutex(), and with one job it may use core().
    virtual void annotate(std::vector<frame_report>& /*frames*/, bool /*has_ended*/) {}
    [[nodiscard]] frame_receiver& core() { return core_; }
    [[nodiscard]] bool knows_frequency() const
    {
        return radio_frequency_hz_ || says_frequency(options_);
    }
    /// The same before each piece.
    virtual void prepare() {}
    [[nodiscard]] std::mutex& frames_mutex() const { return frames_mutex_; }

private:
    int give(void* /*output*/, int /*most_items*/) override
    {
        return std::exchange(has_bad_rate_, false) ? WORK_DONE : 0;
    }

    /// The tags are those of the first input.
    void take(const void* /*first*/, int items, bool are_last) override
    {
        get_tags_in_window(tags_, 0, 0, items);
        // A new rate begins a new stream, which then takes the time beside it.
        std::ranges::sort(tags_, {}, [&](const gr::tag_t& tag) {
            return std::pair{tag.offset, tag.key != rate_key_};
        });

        const std::scoped_lock lock{core_mutex_};
        std::size_t done = 0;
        for (const gr::tag_t& tag : tags_) {
            if (tag.key != rate_key_ && tag.key != time_key_ && tag.key != frequency_key_)
                continue;
            const std::size_t offset = tag.offset - nitems_read(0);
            receive(done, offset);
            done = offset;
            if (tag.key == time_key_)
                follow_time(tag.value);
            else if (tag.key == frequency_key_)
                follow_frequency(tag.value);
            else
                has_bad_rate_ = !follow_rate(tag.value);
            if (has_bad_rate_)
                return;
        }
        receive(done, items);
        if (are_last)
            finish_stream();
    }

    void receive(std::size_t first, std::size_t end)
    {
        std::vector<sample_view> pieces;
        for (const void* input : inputs())
            pieces.push_back(sample_view{
                format_, {static_cast<const std::byte*>(input), end * format_.sample_bytes()}}
                                 .subview(first, end - first));
        add_to_snapshot(pieces.front());
        prepare();
        if (jobs_ == 1)
            publish(core_.push_antennas(pieces));
        else if (end > first)
            hand_to_jobs(pieces);
        publish_snapshot(false);
    }

    void hand_to_jobs(std::span<const sample_view> pieces)
    {
        if (!shared_work_) {
            shared_work_.emplace(
                options_, stream_info(radio_frequency_hz_), pieces.size(), core_.position(), jobs_,
                [this](std::vector<frame_report> frames, const pushed_decoder::progress& reached) {
                    publish(std::move(frames));
                    const std::scoped_lock lock{frames_mutex_};
                    shared_progress_ = reached;
                });
            if (core_.clock())
                shared_work_->set_time(core_.now());
        }
        shared_work_->push(pieces);
        core_.resume(core_.position() + static_cast<std::int64_t>(pieces.front().size()),
                     core_.clock());
    }

    /// Any that follow begin as at the start of a stream.
    void finish_jobs()
    {
        if (!shared_work_)
            return;
        shared_work_->finish();
        shared_work_.reset();
        finished_jobs_.add({std::exchange(shared_progress_, {}).counts});
    }

    void keep_to_one_job()
    {
        finish_jobs();
        if (std::exchange(jobs_, 1) > 1)
            log_warning(d_logger, "announced keys and expected frames need the samples in order, "
                                  "so one job does all the work");
    }

    /// Under both locks.
    [[nodiscard]] receiver_counts all_counts() const
    {
        stream_tally all = finished_jobs_;
        all.add({shared_progress_.counts});
        all.counts.gaps = 0; // the core sees each of them too
        all.add({core_.counts()});
        return all.counts;
    }

    void finish_stream()
    {
        finish_jobs();
        publish(core_.finish(), /*has_ended=*/true);
        publish_snapshot(true);
    }

    void add_to_snapshot(sample_view piece)
    {
        const std::scoped_lock lock{frames_mutex_};
        if (piece.size() > 0 && !pmt::is_null(message_subscribers(spectrogram_port_)))
            snapshots_.begin_if_due(core_, sample_rate_hz_, options_->swap_iq());
        snapshots_.push(piece, core_);
    }

    void publish_snapshot(bool has_ended)
    {
        const std::scoped_lock lock{frames_mutex_};
        if (!snapshots_.is_ready(has_ended ? endless
                                           : core_.first_unsettled_sample() -
                                                 shared_progress_.waiting_samples))
            return;
        if (const std::optional<pmt::pmt_t> message = snapshots_.take(all_counts(), core_.centre()))
            message_port_pub(spectrogram_port_, *message);
    }

    [[nodiscard]] recording_info stream_info(std::optional<double> radio_frequency_hz) const
    {
        recording_info stream;
        stream.format = format_;
        stream.sample_rate_hz = sample_rate_hz_;
        stream.frequency_hz = radio_frequency_hz;
        return stream;
    }

    /// Throws input_error, and then nothing has changed.
    void apply(const settings& options, std::optional<double> radio_frequency_hz)
    {
        const std::vector<std::string> earlier = core_.warnings();
        core_.set_options(with_recorded_centre(options, stream_info(radio_frequency_hz)));
        finish_jobs();
        options_ = options;
        radio_frequency_hz_ = radio_frequency_hz;
        if (core_.warnings() != earlier)
            log_warnings(d_logger, core_.warnings());
    }

    void follow_frequency(const pmt::pmt_t& value)
    {
        try {
            if (pmt::is_real(value) && pmt::to_double(value) != radio_frequency_hz_)
                apply(options_, pmt::to_double(value));
        } catch (const input_error& error) {
            log_warning(d_logger, std::string{"ignored the tag rx_freq: "} + error.what());
        }
    }

    void follow_time(const pmt::pmt_t& value)
    {
        try {
            const std::int64_t gaps = core_.counts().gaps;
            const radio_time time = time_from(value, "rx_time");
            publish(core_.set_time(time));
            if (shared_work_)
                shared_work_->set_time(time);
            if (core_.counts().gaps > gaps && is_worth_logging(gaps + 1))
                log_warning(d_logger, fmt::format("samples were lost; gaps so far: {}", gaps + 1));
        } catch (const input_error& error) {
            log_warning(d_logger, std::string{"ignored a tag: "} + error.what());
        }
    }

    /// False if frames cannot be received at that rate.
    bool follow_rate(const pmt::pmt_t& value)
    {
        constexpr double tolerance = 1e-9;
        const double rate_hz =
            pmt::is_real(value) || pmt::is_integer(value) ? pmt::to_double(value) : sample_rate_hz_;
        if (std::abs(rate_hz / sample_rate_hz_ - 1) < tolerance)
            return true;
        const std::string change = fmt::format("the radio runs at {:g} MS/s, not {:g}",
                                               rate_hz / 1e6, sample_rate_hz_ / 1e6);
        finish_stream();
        try {
            core_.set_sample_rate(rate_hz);
        } catch (const input_error& error) {
            log_error(d_logger, change + ", so the receiver stops: " + error.what());
            return false;
        }
        sample_rate_hz_ = rate_hz;
        log_warning(d_logger, change + "; the receiver follows it");
        return true;
    }

    void announce(const pmt::pmt_t& message)
    {
        const std::scoped_lock lock{core_mutex_};
        keep_to_one_job();
        read_announcement(message, d_logger,
                          std::bind_front(&frame_receiver::announce_sts, &core_));
    }

    void schedule(const pmt::pmt_t& message)
    {
        const auto time_under = [entries = dictionary_of(message)](const char* key) {
            return time_from(pmt::dict_ref(entries, pmt::mp(key), pmt::PMT_NIL), key);
        };
        try {
            option_values own = frame_options_in(metadata_of(message));
            expect({time_under("earliest"), time_under("latest"), own["sts-key"], own["sts-iv"]});
        } catch (const input_error& error) {
            log_warning(d_logger,
                        std::string{"dropped a message at the port expect: "} + error.what());
        }
    }

    void publish(std::vector<frame_report> frames, bool has_ended = false)
    {
        const std::scoped_lock lock{frames_mutex_};
        annotate(frames, has_ended);
        for (const frame_report& frame : frames) {
            message_port_pub(port_, pdu_from(frame));
            snapshots_.mark(frame);
        }
    }

    mutable std::mutex core_mutex_;
    mutable std::mutex frames_mutex_; ///< over what the jobs' frames touch; it is taken second
    double sample_rate_hz_;
    settings options_;
    std::optional<double> radio_frequency_hz_;
    frame_receiver core_;
    sample_format format_;
    int jobs_;
    stream_tally finished_jobs_;
    pushed_decoder::progress shared_progress_{};
    spectrum_snapshots snapshots_;
    const pmt::pmt_t port_ = pmt::mp("out");
    const pmt::pmt_t spectrogram_port_ = pmt::mp("spectrogram");
    const pmt::pmt_t time_key_ = pmt::mp("rx_time");
    const pmt::pmt_t rate_key_ = pmt::mp("rx_rate");
    const pmt::pmt_t frequency_key_ = pmt::mp("rx_freq");
    std::vector<gr::tag_t> tags_;
    bool has_bad_rate_ = false;
    std::optional<pushed_decoder> shared_work_; ///< last, so that its thread ends first
};

} // namespace gr::uwbphy::blocks
