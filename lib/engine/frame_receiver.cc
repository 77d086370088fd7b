#include <gnuradio/uwbphy/engine/frame_receiver.h>

#include "engine/advice.h"
#include "engine/receive_loop.h"

#include <algorithm>
#include <cmath>
#include <gnuradio/uwbphy/core/error.h>

namespace gr::uwbphy {

struct frame_receiver::state {
    [[nodiscard]] receive_loop& loop() const { return *loops.back(); }

    std::vector<frame_report> run()
    {
        std::vector<frame_report> frames;
        for (const auto& each : loops)
            each->run(frames);
        std::erase_if(loops, [](const auto& each) { return each->has_retired(); });
        for (frame_report& frame : frames)
            frame.clock = clock;
        return frames;
    }

    double sample_rate_hz;
    receiver_memory memory = {};
    std::vector<std::unique_ptr<receive_loop>> loops = {}; ///< all but the last are retiring
    std::optional<time_base> clock = {};
};

frame_receiver::frame_receiver(const settings& options, double sample_rate_hz)
    : state_(std::make_unique<state>(state{sample_rate_hz}))
{
    state_->loops.push_back(
        std::make_unique<receive_loop>(options, sample_rate_hz, state_->memory));
}

frame_receiver::~frame_receiver() = default;

const std::vector<std::string>& frame_receiver::warnings() const
{
    return state_->loop().format->warnings();
}

double frame_receiver::carrier_hz() const { return state_->loop().format->preamble().carrier_hz; }

void frame_receiver::restart(std::int64_t first_sample)
{
    state_->loops.erase(state_->loops.begin(), state_->loops.end() - 1);
    state_->loop().restart(first_sample);
    state_->memory.last_rmarker.reset();
}

void frame_receiver::set_options(const settings& options)
{
    auto fresh = std::make_unique<receive_loop>(options, state_->sample_rate_hz, state_->memory);
    fresh->restart(position());
    if (state_->loop().stream.start() == position())
        state_->loops.pop_back();
    else
        state_->loop().retire();
    state_->loops.push_back(std::move(fresh));
}

void frame_receiver::set_sample_rate(double sample_rate_hz)
{
    const std::int64_t first_sample = position();
    state_->loops.push_back(
        std::make_unique<receive_loop>(state_->loop().options, sample_rate_hz, state_->memory));
    state_->sample_rate_hz = sample_rate_hz;
    state_->clock.reset();
    restart(first_sample);
}

std::vector<frame_report> frame_receiver::set_time(radio_time next_sample)
{
    const double rate_hz = state_->sample_rate_hz;
    time_base fresh{position(), next_sample.unrounded(rate_hz)};
    std::vector<frame_report> frames;
    if (const std::optional<time_base> old = state_->clock) {
        if (old->leads_to(fresh, rate_hz))
            return {};
        frames = finish();
        // A clock that was set, rather than one that ran on, leaves the index alone.
        constexpr long double longest_gap_samples = 1e15L;
        const long double lost = (fresh.time - old->time_of({position(), 0}, rate_hz)) * rate_hz;
        fresh.sample_index += lost > 0 && lost < longest_gap_samples ? std::llround(lost) : 0;
        restart(fresh.sample_index);
        ++state_->memory.counts.gaps;
    }
    state_->clock = fresh;
    return frames;
}

void frame_receiver::hint(radio_time start, double ppm)
{
    const time_base base = state_->clock.value_or(time_base{});
    const long double samples = (start - base.time) * state_->sample_rate_hz;
    const long double whole = std::floor(samples);
    state_->memory.link.hints.push_back({{base.sample_index + static_cast<std::int64_t>(whole),
                                          static_cast<double>(samples - whole)},
                                         ppm});
    await_hints();
}

void frame_receiver::await_hints() { state_->memory.link.had_hint = true; }

void frame_receiver::announce_sts(const std::string& key, const std::string& iv)
{
    state_->memory.link.announce(state_->loop().options, key, iv);
}

void frame_receiver::check_format(sample_format format) const
{
    if (format.is_real && state_->loop().options.text("detector") != "energy")
        throw input_error(
            format.sigmf_name() +
            " samples are real; give complex ones, or read an envelope with --detector energy");
}

std::vector<frame_report> frame_receiver::push(sample_view piece)
{
    check_format(piece.format);
    for (const auto& loop : state_->loops)
        loop->stream.borrow(piece);
    return state_->run();
}

std::vector<frame_report> frame_receiver::finish()
{
    for (const auto& loop : state_->loops)
        loop->stream.close();
    std::vector<frame_report> frames = state_->run();
    restart(position());
    return frames;
}

std::int64_t frame_receiver::position() const { return state_->loop().stream.end(); }

const std::optional<time_base>& frame_receiver::clock() const { return state_->clock; }

std::int64_t frame_receiver::first_unsettled_sample() const
{
    return state_->loops.front()->first_unsettled_sample();
}

const receiver_counts& frame_receiver::counts() const { return state_->memory.counts; }

double frame_receiver::clipped_share() const { return state_->loop().stream.clipped_share(); }

std::string frame_receiver::advice() const { return advice_for(counts(), state_->loop().options); }

} // namespace gr::uwbphy
