#include <gnuradio/uwbphy/engine/recording_decoder.h>

#include "core/text.h"
#include "core/units.h"
#include "jobs/air_recorder.h"
#include "jobs/remote_pool.h"
#include "jobs/slice_relay.h"
#include "jobs/spectrum_tap.h"
#include "jobs/worker_pool.h"
#include "rx/channel_plan.h"
#include <gnuradio/uwbphy/core/options.h>
#include <gnuradio/uwbphy/jobs/job_count.h>

#include <algorithm>
#include <utility>

namespace gr::uwbphy {

settings with_recorded_carrier(const settings& options, const recording_info& info)
{
    const option& carrier = option_of(&typed_options::carrier_hz);
    const double frequency_hz = info.frequency_hz.value_or(0);
    if (options->carrier_hz || options->channel.given || frequency_hz < carrier.minimum ||
        frequency_hz > carrier.maximum)
        return options;
    return options.with({.carrier_hz = frequency_hz});
}

struct recording_decoder::state {
    state(std::shared_ptr<sample_source> opened, settings wanted, decoding_plan work)
        : source(std::make_shared<spectrum_tap>(std::move(opened))),
          options(std::move(wanted)),
          plan(std::move(work)),
          pass(source, options),
          lag_samples(std::max<std::int64_t>(-pass.receiver().first_unsettled_sample(), 0)),
          range(*source, options, pass.receiver(), plan.end_sample)
    {
        plan.jobs = job_count(plan.jobs);
        if (plan.workers && !source->reopened_at(source->position()))
            throw input_error("a cluster cannot read a pipe or a radio; give --jobs instead");
        pass.begin(place_in(*source, source->position()), {});
    }

    /// Where the last slice ends.
    [[nodiscard]] std::int64_t end() const
    {
        return std::min(range.end(), source->info().samples.value_or(endless));
    }

    /// Each cut costs about a step. A file's slices are long, and come out even among the jobs; a
    /// stream's are short, since they are held in memory.
    [[nodiscard]] slice_grid grid_for(std::int64_t jobs) const
    {
        constexpr double usual_frame_s = 1e-3;
        constexpr std::int64_t least_step_samples = 1 << 16;
        constexpr std::int64_t least_steps = 2;
        constexpr std::int64_t stream_steps = 8;
        constexpr std::int64_t file_steps = 128;
        const std::int64_t origin = pass.position();
        const std::int64_t step =
            std::max(lag_samples + ceil_to_int((receiver_pass::warm_up_s + usual_frame_s) *
                                               source->info().sample_rate_hz),
                     least_step_samples);
        std::int64_t slice = stream_steps * step;
        if (source->reopened_at(origin)) {
            const std::int64_t rounds = (end() - origin) / (jobs * file_steps * step) + 1;
            slice = (end() - origin) / (jobs * rounds) + 1;
        }
        constexpr std::int64_t most_slice_samples = std::int64_t{1} << 48;
        return {
            origin,
            std::clamp(plan.slice_samples.value_or(slice), least_steps * step, most_slice_samples),
            step, range.first(), range.end()};
    }

    void start()
    {
        if (std::exchange(started, true))
            return;
        if (recorder)
            recorder->begin();
        if (plan.jobs == 1 && !plan.workers)
            return;
        if (recorder || levels) {
            warnings.emplace_back("--record and the plot of a frame need the samples in order, so "
                                  "one job does all the work");
            return;
        }
        const slice_grid grid = grid_for(
            plan.workers
                ? std::max<std::int64_t>(static_cast<std::int64_t>(plan.workers->capacity()), 1)
                : plan.jobs);
        relay.emplace(plan.workers ? make_remote_pool(plan.workers, grid, *source->info().samples)
                                   : make_thread_pool(*source, options, grid, plan.jobs),
                      grid, end(), has_moving_sts(options));
    }

    [[nodiscard]] std::vector<frame_report> advance()
    {
        if (!failure.empty())
            throw io_error{failure};
        if (relay) {
            std::optional<checkpoint> reached = relay->next();
            return reached ? deliver(std::move(*reached)) : std::vector<frame_report>{};
        }
        if (std::exchange(is_at_new_run, false)) {
            keep_levels(levels.has_value(), levels && levels->holds_peaks());
            if (recorder)
                recorder->restart();
        }
        const std::optional<time_base> clock = pass.receiver().clock();
        const bool is_in_lead = pass.position() < range.first();
        std::optional<checkpoint> reached = pass.step(next_limit());
        if (!reached)
            return {};
        is_at_new_run = pass.receiver().clock() != clock;
        if (levels && !is_at_new_run)
            levels->push(pass.piece());
        if (!recorder)
            return deliver(std::move(*reached));
        const sample_range before = range;
        std::vector<frame_report> frames = deliver(std::move(*reached));
        if (is_in_lead)
            recorder->restart();
        else if (!(is_at_new_run && frames.empty()))
            save(pass.piece(), frames, before);
        return frames;
    }

    /// Frames that cannot be saved are not reported, so the counts then go back to `before` them.
    void save(sample_view piece, std::span<const frame_report> frames, const sample_range& before)
    {
        try {
            recorder->add(piece, frames);
        } catch (const io_error&) {
            range = before;
            throw;
        }
    }

    /// While it records, a step takes a quarter of a millisecond of air at 1 GS/s, so that a full
    /// disk costs the reports of only the last few frames that fitted.
    [[nodiscard]] std::int64_t next_limit() const
    {
        constexpr std::int64_t recorded_step_samples = 1 << 18;
        return recorder ? std::min(range_limit(), pass.position() + recorded_step_samples)
                        : range_limit();
    }

    [[nodiscard]] std::int64_t range_limit() const
    {
        const std::int64_t position = pass.position();
        if (position >= range.end())
            return position + lag_samples +
                   ceil_to_int(receiver_pass::warm_up_s * source->info().sample_rate_hz);
        return position < range.first() ? range.first() : range.end();
    }

    [[nodiscard]] std::vector<frame_report> deliver(checkpoint reached)
    {
        failure = reached.failure;
        if (relay) {
            slices = relay->handovers() + 1;
            for (const std::string& warning : reached.warnings)
                if (std::ranges::count(warnings, warning) == 0 &&
                    std::ranges::count(source->warnings(), warning) == 0)
                    warnings.push_back(warning);
        }
        return range.pick(std::move(reached));
    }

    [[nodiscard]] std::vector<frame_report> remaining_frames()
    {
        std::vector<frame_report> frames;
        if (!relay) {
            const sample_range before = range;
            frames = deliver(pass.finish());
            if (recorder)
                save({}, frames, before);
        } else if (relay->close_stream()) {
            while (!range.is_complete())
                for (frame_report& frame : advance())
                    frames.push_back(std::move(frame));
        }
        return frames;
    }

    void keep_levels(bool keep, bool peaks)
    {
        const double rate_hz = source->info().sample_rate_hz;
        const frame_receiver& receiver = pass.receiver();
        const radio_time now =
            receiver.clock().value_or(time_base{}).time_of({receiver.position(), 0}, rate_hz);
        if (keep)
            levels.emplace(rate_hz, static_cast<double>(now.seconds()), peaks);
        else
            levels.reset();
    }

    [[nodiscard]] spectrum_tap::view view_until(std::int64_t end_position) const
    {
        return {range.first(), end_position, pass.receiver().centre(), options->swap_iq()};
    }

    void close()
    {
        done = true;
        relay.reset();
        if (const std::unique_ptr<air_recorder> closing = std::move(recorder); closing && started) {
            left_old_recording = closing->has_old_file();
            closing->finish();
        }
    }

    /// After an io_error the run is done, and what was recorded is whole.
    template <typename Step>
    [[nodiscard]] std::vector<frame_report> unless_done(Step step)
    {
        try {
            return done ? std::vector<frame_report>{} : step();
        } catch (const io_error&) {
            close();
            throw;
        }
    }

    std::shared_ptr<spectrum_tap> source;
    settings options;
    decoding_plan plan;
    receiver_pass pass;       ///< does the work unless there is a relay
    std::int64_t lag_samples; ///< the receiver's latency when nothing is on the air
    sample_range range;
    std::optional<slice_relay> relay;
    std::unique_ptr<air_recorder> recorder;
    std::optional<level_history> levels;
    std::vector<std::string> warnings; ///< beside those of `pass` and `source`
    std::string failure;
    std::int64_t slices = 1;
    bool is_at_new_run = false; ///< the frames before a gap have gone out
    bool left_old_recording = false;
    bool started = false;
    bool done = false;
};

recording_decoder::recording_decoder(std::shared_ptr<sample_source> source, const settings& options,
                                     const decoding_plan& plan)
    : state_(std::make_unique<state>(std::move(source), options, plan))
{
}

recording_decoder::recording_decoder(const std::string& path, const settings& options,
                                     const recording_hints& hints, const decoding_plan& plan)
    : recording_decoder(std::make_shared<recording>(path, hints.for_receiver(options)), options,
                        plan)
{
}

recording_decoder::~recording_decoder()
{
    try {
        state_->close();
    } catch (const io_error&) {
        // Whoever wants to hear of this calls stop().
    }
}

const sample_source& recording_decoder::source() const { return *state_->source; }
const frame_receiver& recording_decoder::receiver() const { return state_->pass.receiver(); }
frame_receiver& recording_decoder::receiver() { return state_->pass.receiver(); }
std::int64_t recording_decoder::position() const { return state_->range.position(); }
const receiver_counts& recording_decoder::counts() const { return state_->range.tally().counts; }
std::int64_t recording_decoder::slices() const { return state_->slices; }
const std::optional<level_history>& recording_decoder::levels() const { return state_->levels; }
void recording_decoder::keep_levels(bool keep, bool peaks) { state_->keep_levels(keep, peaks); }
void recording_decoder::start() { state_->start(); }
bool recording_decoder::left_old_recording() const { return state_->left_old_recording; }
bool recording_decoder::done() const { return state_->done; }

void recording_decoder::set_options(const settings& options)
{
    receiver().set_options(with_recorded_centre(options, source().info()));
}

void recording_decoder::keep_spectra(std::optional<spectrum_history::reach> kept)
{
    state_->source->keep(kept, state_->view_until(state_->range.end()));
}

spectrogram recording_decoder::spectra(std::optional<double> start_s, double duration_s) const
{
    return state_->source->part(start_s, duration_s, state_->view_until(position()));
}

std::string recording_decoder::advice() const
{
    return state_->pass.receiver().advice(counts(), state_->range.tally().leaks);
}

std::vector<std::string> recording_decoder::warnings() const
{
    std::vector<std::string> all = state_->pass.receiver().warnings();
    all.insert(all.end(), source().warnings().begin(), source().warnings().end());
    all.insert(all.end(), state_->warnings.begin(), state_->warnings.end());
    constexpr double harmless_share = 1e-4;
    const stream_tally& tally = state_->range.tally();
    const double share =
        tally.clipped_samples / static_cast<double>(std::max<std::int64_t>(tally.samples, 1));
    if (done() && share > harmless_share)
        all.push_back(
            fmt::format("about {:.2f} % of the samples are clipped at full scale; lower the gain",
                        100 * share));
    if (done() && 2 * counts().unfit_angles > counts().good_frames + counts().bad_frames)
        all.emplace_back(
            "most first paths are no plane wave at these antennas, so their angles are "
            "in doubt; check --antennas, and calibrate them anew");
    return all;
}

void recording_decoder::record(const std::string& path, bool only_frames, bool overwrite)
{
    state_->recorder = std::make_unique<air_recorder>(path, only_frames, overwrite, source().info(),
                                                      state_->pass.receiver());
}

std::vector<frame_report> recording_decoder::step()
{
    return state_->unless_done([&] {
        start();
        std::vector<frame_report> frames = state_->advance();
        if (state_->range.is_complete() && state_->failure.empty())
            state_->close();
        return frames;
    });
}

std::vector<frame_report> recording_decoder::stop()
{
    return state_->unless_done([&] {
        std::vector<frame_report> frames = state_->remaining_frames();
        state_->started = true;
        state_->close();
        return frames;
    });
}

} // namespace gr::uwbphy
