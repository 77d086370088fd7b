#include "radio/simulated/streams.h"

#include "channel/oscillator.h"
#include "core/units.h"
#include "dsp/conversion.h"
#include "jobs/channel_options.h"
#include "kernels/kernels.h"

#include <SoapySDR/Constants.h>
#include <SoapySDR/Errors.h>
#include <volk/volk.h>

#include <algorithm>
#include <limits>
#include <utility>

namespace gr::uwbphy::radio::simulated {
namespace {

constexpr std::int64_t endless = std::numeric_limits<std::int64_t>::max();

template <typename Attempt>
int retry_for(long timeout_us, Attempt attempt)
{
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::microseconds{timeout_us};
    int result = attempt();
    for (int pause_us = 20;
         result == SOAPY_SDR_TIMEOUT && std::chrono::steady_clock::now() < deadline;
         pause_us = std::min(2 * pause_us, 2000)) {
        std::this_thread::sleep_for(std::chrono::microseconds{pause_us});
        result = attempt();
    }
    return result;
}

/// I and Q saturate on their own, as in a converter.
void saturate(std::span<const sample> samples, sample* out)
{
    std::transform(kernels::as_floats(samples.data()),
                   kernels::as_floats(samples.data() + samples.size()), kernels::as_floats(out),
                   [](float value) { return std::min(std::max(value, -1.0F), 1.0F); });
}

} // namespace

std::int64_t device_clock::ns_of(std::int64_t tick, double sample_rate_hz) const
{
    return (origin.burst_start(sample_rate_hz) + static_cast<long double>(tick) / sample_rate_hz)
        .ns();
}

std::int64_t device_clock::tick_of(std::int64_t time_ns, double sample_rate_hz) const
{
    return std::llround((radio_time::from_ns(time_ns) - origin.burst_start(sample_rate_hz)) *
                        sample_rate_hz);
}

device_state::device_state(device_options wanted)
    : options(std::move(wanted)), air(options), own_clock{options.first_time}
{
    check_channel_model(options);
    constexpr double first_frequency_hz = 1e9;
    tunings.fill({options.first_rate_hz, first_frequency_hz, 0});
}

tuning device_state::tuning_of(int direction) const
{
    const std::scoped_lock lock{mutex};
    return tunings.at(direction);
}

device_clock device_state::clock() const
{
    const std::scoped_lock lock{mutex};
    return own_clock;
}

receive_stream::receive_stream(device_state& device, sample_format format)
    : device_(device), format_(format)
{
    device_.air.set_listening(true);
}

receive_stream::~receive_stream() { device_.air.set_listening(false); }

std::int64_t receive_stream::ticks_in(double seconds) const
{
    // Whole blocks keep a gap's end on a tick that a time in nanoseconds can name at most rates.
    return round_up(std::llround(seconds * front_end_->set().sample_rate_hz),
                    front_end::block_ticks);
}

void receive_stream::retune()
{
    const tuning wanted = device_.tuning_of(SOAPY_SDR_RX);
    if (front_end_ && front_end_->set() == wanted)
        return;
    const double ratio = front_end_ ? wanted.sample_rate_hz / front_end_->set().sample_rate_hz : 1;
    for (std::int64_t* tick : {&tick_, &end_tick_, &overflow_tick_, &vanish_tick_})
        if (*tick != endless)
            *tick = std::llround(static_cast<long double>(*tick) * ratio);
    front_end_.emplace(wanted, device_.options);
    if (const std::optional<double> period_s = device_.options.beacon_period_s)
        beacon_.emplace(*period_s, wanted.frequency_hz, device_.options.channel_model);
    rendered_.clear();
}

void receive_stream::activate(std::optional<std::int64_t> time_ns, std::size_t samples)
{
    const std::scoped_lock lock{mutex_};
    const device_options& options = device_.options;
    device_.air.set_listening(true);
    retune();
    const double rate_hz = front_end_->set().sample_rate_hz;
    const std::int64_t now =
        std::llround(std::ceil(front_end_->tick_at(device_.air.listening_time())));
    tick_ = time_ns ? device_.clock().tick_of(*time_ns, rate_hz)
                    : round_up(now, front_end::block_ticks);
    started_late_ = tick_ < now;
    end_tick_ = samples > 0 ? tick_ + static_cast<std::int64_t>(samples) : endless;
    overflow_tick_ =
        options.overflow_period_s ? tick_ + ticks_in(*options.overflow_period_s) : endless;
    vanish_tick_ = options.vanish_s ? tick_ + ticks_in(*options.vanish_s) : endless;
    rendered_.clear();
    is_active_ = true;
}

void receive_stream::deactivate()
{
    const std::scoped_lock lock{mutex_};
    is_active_ = false;
    device_.air.set_listening(false);
}

int receive_stream::read(void* buffer, std::size_t samples, int& flags, long long& time_ns,
                         long timeout_us)
{
    flags = 0;
    return retry_for(timeout_us, [&] { return try_to_read(buffer, samples, flags, time_ns); });
}

/// Renders from the block that holds the next tick, as far as the air allows.
bool receive_stream::render(std::int64_t wanted_ticks)
{
    constexpr std::int64_t block = front_end::block_ticks;
    constexpr std::int64_t most_ticks = 64 * block;
    const std::int64_t first = round_down(tick_, block);
    const true_time start = front_end_->time_of(first);
    if (!device_.air.skip_to(start))
        return false;
    const long double heard = front_end_->tick_at(device_.air.heard_until(front_end_->reach_s()));
    const std::int64_t wanted_end = round_up(tick_ + std::min(wanted_ticks, most_ticks), block);
    const std::int64_t end =
        round_down(static_cast<std::int64_t>(std::min<long double>(heard - 1, wanted_end)), block);
    if (end <= first)
        return false;
    auto emissions = device_.air.listen(start, front_end_->time_of(end), front_end_->reach_s());
    if (!emissions)
        return false;
    if (beacon_)
        beacon_->emit(start, front_end_->time_of(end), *emissions);
    rendered_tick_ = first;
    rendered_.resize(end - first);
    front_end_->render(*emissions, first, rendered_);
    return true;
}

int receive_stream::try_to_read(void* buffer, std::size_t samples, int& flags, long long& time_ns)
{
    const std::scoped_lock lock{mutex_};
    if (!is_active_ || samples == 0)
        return SOAPY_SDR_TIMEOUT;
    if (std::exchange(started_late_, false)) {
        is_active_ = false;
        return SOAPY_SDR_TIME_ERROR;
    }
    retune();
    if (tick_ >= vanish_tick_ || device_.has_vanished) {
        device_.has_vanished = true;
        device_.air.set_listening(false);
        return SOAPY_SDR_STREAM_ERROR;
    }
    if (tick_ >= overflow_tick_) {
        tick_ += ticks_in(device_.options.overflow_length_s);
        overflow_tick_ = tick_ + ticks_in(*device_.options.overflow_period_s);
        end_tick_ = end_tick_ == endless ? endless : std::max(end_tick_, tick_ + 1);
        return SOAPY_SDR_OVERFLOW;
    }
    const std::int64_t wanted =
        std::min({static_cast<std::int64_t>(std::min<std::size_t>(samples, 1U << 30U)),
                  end_tick_ - tick_, overflow_tick_ - tick_, vanish_tick_ - tick_});
    if ((rendered_.empty() || tick_ >= rendered_tick_ + std::ssize(rendered_)) && !render(wanted))
        return SOAPY_SDR_TIMEOUT;

    std::span<const sample> ready = std::span{rendered_}.subspan(tick_ - rendered_tick_);
    ready = ready.first(std::min(std::ssize(ready), wanted));
    if (format_.is_integer())
        volk_32f_s32f_convert_16i_u(static_cast<std::int16_t*>(buffer),
                                    kernels::as_floats(ready.data()),
                                    std::numeric_limits<std::int16_t>::max(), 2 * ready.size());
    else
        saturate(ready, static_cast<sample*>(buffer));
    time_ns = device_.options.has_time
                  ? device_.clock().ns_of(tick_, front_end_->set().sample_rate_hz)
                  : 0;
    tick_ += std::ssize(ready);
    is_active_ = tick_ < end_tick_;
    if (!is_active_)
        device_.air.set_listening(false);
    flags = (device_.options.has_time ? SOAPY_SDR_HAS_TIME : 0) |
            (is_active_ ? 0 : SOAPY_SDR_END_BURST);
    return static_cast<int>(ready.size());
}

transmit_stream::transmit_stream(device_state& device, sample_format format)
    : device_(device), format_(format)
{
    // gr-uhd hands the new stream to its status thread without a lock of its own.
    const std::scoped_lock lock{status_mutex_};
    device_.air.set_sending(true);
    idle_watch_ = std::jthread{[this](const std::stop_token& stop) { rest_when_idle(stop); }};
}

transmit_stream::~transmit_stream() { device_.air.set_sending(false); }

/// It counts pauses rather than reading a clock, so that a host that is stopped is not idle.
void transmit_stream::rest_when_idle(const std::stop_token& stop)
{
    constexpr std::chrono::duration<double> pause{0.02};
    while (!stop.stop_requested()) {
        std::this_thread::sleep_for(pause);
        if (static_cast<double>(++idle_pauses_) * pause.count() > device_.options.patience_s)
            device_.air.rest();
    }
}

void transmit_stream::report(int code, std::int64_t time_ns)
{
    constexpr std::size_t most_waiting = 1000;
    const std::scoped_lock lock{status_mutex_};
    if (statuses_.size() == most_waiting)
        statuses_.pop_front();
    statuses_.push_back({code, time_ns});
    status_came_.notify_all();
}

int transmit_stream::read_status(int& flags, long long& time_ns, long timeout_us)
{
    std::unique_lock lock{status_mutex_};
    flags = 0;
    const auto has_come = [&] { return !statuses_.empty(); };
    if (!has_come() &&
        (timeout_us <= 0 ||
         !status_came_.wait_for(lock, std::chrono::microseconds{timeout_us}, has_come)))
        return SOAPY_SDR_TIMEOUT;
    const status oldest = statuses_.front();
    statuses_.pop_front();
    flags = SOAPY_SDR_HAS_TIME | (oldest.code == 0 ? SOAPY_SDR_END_BURST : 0);
    time_ns = oldest.time_ns;
    return oldest.code;
}

int transmit_stream::write(const void* buffer, std::size_t samples, int flags, long long time_ns,
                           long timeout_us)
{
    constexpr std::size_t most_samples = 1U << 16U;
    if (samples > most_samples)
        flags &= ~SOAPY_SDR_END_BURST;
    floats_.resize(std::min(samples, most_samples));
    dsp::to_floats(
        {format_, {static_cast<const std::byte*>(buffer), floats_.size() * format_.sample_bytes()}},
        floats_.data());
    saturate(floats_, floats_.data());
    return retry_for(timeout_us, [&] { return try_to_write(floats_, flags, time_ns); });
}

std::span<const sample> transmit_stream::with_transient(std::span<const sample> samples,
                                                        std::int64_t ticks_into_burst,
                                                        double sample_rate_hz)
{
    const channel::carrier_transient transient = transient_from(device_.options.channel_model);
    if (!transient)
        return samples;
    pulled_.assign(samples.begin(), samples.end());
    channel::apply_transient(transient, sample_rate_hz, ticks_into_burst, pulled_);
    return pulled_;
}

int transmit_stream::try_to_write(std::span<const sample> samples, int flags, long long time_ns)
{
    const device_options& options = device_.options;
    const tuning set = device_.tuning_of(SOAPY_SDR_TX);
    const emitter source = as_emitter(set, options);
    idle_pauses_ = 0;
    const std::optional<std::int64_t> free_tick =
        device_.air.first_free_tick(source.sample_rate_hz);
    if (!free_tick)
        return SOAPY_SDR_TIMEOUT;

    // gr-uhd puts a time on every piece of a burst, rounded to a nanosecond.
    constexpr std::int64_t rounding_ticks = 2;
    const std::int64_t asked = device_.clock().tick_of(time_ns, set.sample_rate_hz);
    const bool is_timed = (flags & SOAPY_SDR_HAS_TIME) != 0 && options.has_time &&
                          !(tick_ && std::abs(asked - *tick_) <= rounding_ticks);
    const std::int64_t tick = is_timed ? asked : std::max(tick_.value_or(0), *free_tick);
    first_tick_ = first_tick_.value_or(tick);
    if (device_.has_vanished || (options.vanish_s && static_cast<double>(tick - *first_tick_) >=
                                                         *options.vanish_s * set.sample_rate_hz)) {
        device_.has_vanished = true;
        device_.air.set_sending(false);
        return SOAPY_SDR_STREAM_ERROR;
    }

    if (is_timed || !tick_)
        burst_tick_ = tick;
    samples = with_transient(samples, tick - burst_tick_, set.sample_rate_hz);

    // A late burst is dropped whole, and told of once.
    const bool is_forced_late =
        is_timed && options.late_period > 0 && (timed_bursts_ + 1) % options.late_period == 0;
    std::optional<std::size_t> taken;
    if (!is_forced_late && (is_timed || !is_dropping_))
        taken = device_.air.send(source, tick, samples);
    if (taken == 0 && !samples.empty())
        return SOAPY_SDR_TIMEOUT;
    if (!taken && !is_timed && !is_dropping_)
        return SOAPY_SDR_TIMEOUT; // time moved on just now
    if (is_timed) {
        ++timed_bursts_;
        is_dropping_ = !taken;
        if (is_dropping_)
            report(SOAPY_SDR_TIME_ERROR, time_ns);
    } else if (taken && tick_ && tick > *tick_) {
        report(SOAPY_SDR_UNDERFLOW, device_.clock().ns_of(*tick_, set.sample_rate_hz));
    }

    const std::size_t count = taken.value_or(samples.size());
    tick_ = tick + static_cast<std::int64_t>(count);
    if ((flags & SOAPY_SDR_END_BURST) != 0 && count == samples.size()) {
        if (!is_dropping_)
            report(0, device_.clock().ns_of(*tick_, set.sample_rate_hz));
        tick_.reset();
        is_dropping_ = false;
    }
    return static_cast<int>(count);
}

} // namespace gr::uwbphy::radio::simulated
