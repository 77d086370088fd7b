#include <gnuradio/uwbphy/radio/radio_source.h>

#include "core/text.h"
#include "radio/block_queue.h"
#include "radio/watchdog.h"

#include <unistd.h>

#include <algorithm>
#include <limits>
#include <thread>
#include <utility>

namespace gr::uwbphy {
namespace {

using radio::sample_block;

std::int64_t unix_ns_now()
{
    return std::chrono::nanoseconds{std::chrono::system_clock::now().time_since_epoch()}.count();
}

std::size_t blocks_for(const listening_plan& plan, double sample_rate_hz, sample_format format)
{
    constexpr std::size_t usual_blocks = 128;
    constexpr std::size_t blocks_for_gaps = 16;
    if (!plan.is_snapshot)
        return usual_blocks;
    const double bytes =
        plan.duration_s.value() * sample_rate_hz * static_cast<double>(format.sample_bytes());
    const double most_bytes =
        0.75 * static_cast<double>(::sysconf(_SC_PHYS_PAGES) * ::sysconf(_SC_PAGESIZE));
    if (bytes > most_bytes)
        refuse("a snapshot of {:g} s needs {:.1f} GB; this machine's memory holds {:.2f} s",
               *plan.duration_s, bytes / 1e9, *plan.duration_s * most_bytes / bytes);
    return static_cast<std::size_t>(bytes / sample_block::capacity_bytes) + blocks_for_gaps;
}

/// Fills blocks from a radio, and cuts them where its times show a gap.
class stream_reader
{
public:
    stream_reader(radio::tuned_radio& radio, radio::block_queue& queue, const listening_plan& plan,
                  sample_format format)
        : radio_(radio),
          queue_(queue),
          start_(plan.start),
          may_shed_(!plan.is_snapshot && !radio.setup.is_simulated),
          rate_hz_(radio.setup.sample_rate_hz),
          unit_bytes_(format.sample_bytes()),
          wanted_(plan.duration_s ? std::llround(*plan.duration_s * rate_hz_)
                                  : std::numeric_limits<std::int64_t>::max())
    {
    }

    void run(const std::stop_token& stop)
    {
        while (passed_ < wanted_ && !stop.stop_requested() &&
               (block_ || (block_ = queue_.take_spare())))
            receive();
    }

    void hand_over()
    {
        if (block_ && (block_->samples > 0 || block_->lost_before > 0 || block_->shed_before > 0))
            queue_.put_filled(*std::exchange(block_, std::nullopt));
    }

private:
    /// Once the queue is full, it drops samples until the queue is half empty again.
    void hand_over_or_shed()
    {
        const double spare = queue_.spare_share();
        const bool is_shedding = block_->shed_before > 0;
        if (!may_shed_ || !clock_ || (is_shedding ? spare >= 0.5 : spare > 0))
            return hand_over();
        block_->shed_before += static_cast<std::int64_t>(std::exchange(block_->samples, 0));
        block_->time = clock_->time_of({passed_, 0}, rate_hz_);
    }

    void receive()
    {
        const std::span room = std::span{block_->bytes}.subspan(block_->samples * unit_bytes_);
        const radio::driver::reception got = radio_.device->receive(room);
        if (got.samples == 0) {
            overflowed_ = overflowed_ || got.overflowed;
            if (block_->samples > 0)
                hand_over_or_shed();
            watchdog_.starve(radio_, start_);
            return;
        }
        watchdog_.feed();
        const time_base stated{passed_, time_of(got)};
        if (!clock_ || !clock_->leads_to(stated, rate_hz_))
            begin_run(stated.time, room.first(got.samples * unit_bytes_));
        overflowed_ = got.overflowed;
        if (!block_)
            return;
        const std::int64_t taken =
            std::clamp<std::int64_t>(wanted_ - passed_, 0, static_cast<std::int64_t>(got.samples));
        block_->samples += taken;
        passed_ += taken;
        if (block_->samples * unit_bytes_ == block_->bytes.size())
            hand_over_or_shed();
    }

    /// If the radio gives no timestamps, the host's clock estimates the length of a gap.
    [[nodiscard]] radio_time time_of(const radio::driver::reception& got) const
    {
        if (got.time && radio_.setup.has_time)
            return got.time->unrounded(rate_hz_);
        const radio_time expected = clock_.value_or(time_base{}).time_of({passed_, 0}, rate_hz_);
        const radio_time by_host = radio_time::from_ns(unix_ns_now() - started_unix_ns_);
        return overflowed_ ? expected + std::max<long double>(by_host - expected, 2 / rate_hz_)
                           : expected;
    }

    /// `fresh` are the run's first samples, which lie behind those of the block so far.
    void begin_run(radio_time time, std::span<const std::byte> fresh)
    {
        const std::int64_t lost =
            clock_ ? std::llround(std::max(
                         (time - clock_->time_of({passed_, 0}, rate_hz_)) * rate_hz_, 1.0L))
                   : 0;
        const std::int64_t missed = std::min(lost, wanted_ - passed_);
        passed_ += lost;
        clock_ = {passed_, time};
        if (block_->samples > 0) {
            const std::vector<std::byte> moved(fresh.begin(), fresh.end());
            hand_over_or_shed();
            if (!block_ && !(block_ = queue_.take_spare()))
                return;
            std::copy(moved.begin(), moved.end(), block_->bytes.begin());
        }
        block_->time = time;
        block_->lost_before += missed;
    }

    radio::tuned_radio& radio_;
    radio::block_queue& queue_;
    std::optional<radio_time> start_;
    bool may_shed_; ///< a simulated radio waits instead
    double rate_hz_;
    std::size_t unit_bytes_;
    std::int64_t wanted_;
    std::int64_t started_unix_ns_ = unix_ns_now();
    std::int64_t passed_ = 0; ///< lost samples too
    std::optional<time_base> clock_;
    std::optional<sample_block> block_;
    bool overflowed_ = false;
    radio::watchdog watchdog_;
};

} // namespace

class radio_source::state
{
public:
    state(const radio_request& request, const settings& options, listening_plan plan)
        : radio(radio::open_radio(request, options, radio::direction::receive)),
          info(opened(plan)),
          queue(blocks_for(plan, info.sample_rate_hz, info.format), plan.is_snapshot),
          is_snapshot(plan.is_snapshot)
    {
        if (plan.delay_s)
            plan.start = radio::guarded([&] { return radio.device->now(); }) + *plan.delay_s;
        start = plan.start;
        radio::guarded([&] { radio.device->start_receiving(plan.start); });
        thread_ = std::jthread{[this, plan](const std::stop_token& stop) { fill(plan, stop); }};
    }

    ~state()
    {
        thread_.request_stop();
        queue.close();
    }
    state(const state&) = delete;
    state& operator=(const state&) = delete;

    radio::tuned_radio radio;
    recording_info info;
    radio::block_queue queue;
    bool is_snapshot;
    std::optional<radio_time> start;
    std::exception_ptr failure; ///< set before the queue closes
    std::optional<sample_block> current;
    std::int64_t overflows = 0;
    std::int64_t lost_samples = 0;
    std::int64_t shed_samples = 0;

private:
    recording_info opened(const listening_plan& plan)
    {
        const radio_setup& setup = radio.setup;
        const radio_time now =
            setup.has_time ? radio::guarded([&] { return radio.device->now(); }) : radio_time{};
        if (plan.start && !setup.has_time)
            refuse("the radio has no clock, so it cannot start at a given time; leave --at out");
        if (plan.start && *plan.start - now < 0)
            refuse("--at has passed; the radio's clock reads {:.6f} s", now.seconds());
        if (!setup.has_time)
            radio.setup.warnings.emplace_back(
                "the radio gives no timestamps, so times after an overflow are only estimates");
        const std::optional<std::int64_t> samples =
            plan.duration_s ? std::optional{std::llround(*plan.duration_s * setup.sample_rate_hz)}
                            : std::nullopt;
        return {radio::guarded([&] { return radio.device->open_receive_stream(); }),
                setup.sample_rate_hz,
                "the radio",
                "the radio",
                setup.frequency_hz,
                unix_ns_now() - now.ns(),
                samples,
                {}};
    }

    void fill(const listening_plan& plan, const std::stop_token& stop)
    {
        stream_reader reader{radio, queue, plan, info.format};
        try {
            radio::guarded([&] { reader.run(stop); });
        } catch (const io_error&) {
            failure = std::current_exception();
        }
        reader.hand_over();
        queue.close();
    }

    std::jthread thread_;
};

radio_source::radio_source(const radio_request& request, const settings& options,
                           const listening_plan& plan)
{
    constexpr double longest_s = 1e8;
    if (plan.duration_s ? !(*plan.duration_s > 0 && *plan.duration_s <= longest_s)
                        : plan.is_snapshot)
        refuse("the time to listen must be above 0 and at most 1e8 s");
    state_ = std::make_unique<state>(request, options, plan);
    info_ = state_->info;
    warnings_ = setup().warnings;
}

radio_source::~radio_source() = default;

const radio_setup& radio_source::setup() const { return state_->radio.setup; }
std::optional<radio_time> radio_source::start() const { return state_->start; }
std::int64_t radio_source::overflows() const { return state_->overflows; }
std::int64_t radio_source::lost_samples() const { return state_->lost_samples; }
std::int64_t radio_source::shed_samples() const { return state_->shed_samples; }

sample_view radio_source::read()
{
    state& now = *state_;
    if (now.current)
        now.queue.put_spare(std::move(*now.current));
    now.current = now.queue.take_filled(now.is_snapshot && position_ == 0);
    piece_time_ = now.current ? now.current->time : std::nullopt;
    if (!now.current) {
        ended_ = now.queue.is_drained();
        if (ended_ && now.failure)
            std::rethrow_exception(now.failure);
        return {info_.format, {}};
    }
    position_ += static_cast<std::int64_t>(now.current->samples);
    now.overflows += now.current->lost_before > 0 ? 1 : 0;
    now.lost_samples += now.current->lost_before;
    now.shed_samples += now.current->shed_before;
    return sample_view{info_.format, now.current->bytes}.subview(0, now.current->samples);
}

} // namespace gr::uwbphy
