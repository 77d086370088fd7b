#include <gnuradio/uwbphy/jobs/transmitter_check.h>

#include "conformance/inspector.h"
#include "jobs/channel_reader.h"
#include "jobs/frame_rebuild.h"
#include "jobs/source_window.h"
#include <gnuradio/uwbphy/core/error.h>
#include <gnuradio/uwbphy/engine/recording_decoder.h>

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <deque>

namespace gr::uwbphy {
namespace {

/// The samples are measured as they lie in the recording, by their phases and in one setting.
settings options_to_check(const settings& options)
{
    return options.with("rx-delay", "0").with("detector", "coherent").with("blind", "false");
}

conformance::recording_facts facts_of(const channel_reader& channel, const phy::air_format& format)
{
    constexpr std::array tuning_options{"carrier", "channel", "pac-channel", "nb-channel",
                                        "piconet"};
    const settings& options = channel.options();
    return {channel.sample_rate_hz(), channel.stored().sample_rate_hz,
            channel.stored().format.is_integer(),
            options.optional_number("carrier").value_or(format.preamble().carrier_hz),
            std::any_of(tuning_options.begin(), tuning_options.end(),
                        [&](const char* name) { return options.has(name); })};
}

conformance::bench_setup behind_tuner(conformance::bench_setup setup, const channel_reader& channel)
{
    if (const std::optional<double> width_hz = channel.tuned_width_hz())
        setup.radio_bandwidth_hz =
            std::min(setup.radio_bandwidth_hz.value_or(*width_hz), *width_hz);
    return setup;
}

/// The runs over a recording. Each but the first is made only if those before found no frame.
enum class decoding_run {
    as_given,
    far_clocks,     ///< a clock that is far out is a fault to report
    other_settings, ///< whether they explain the SFDs that no header followed
    shr_alone       ///< if they do not, the header is broken
};

} // namespace

struct transmitter_check::state {
    state(const source_opener& open, const settings& wanted, conformance::bench_setup setup,
          std::int64_t frames)
        : channel(open, options_to_check(wanted)),
          format(phy::make_air_format(channel.options(), channel.sample_rate_hz())),
          // With this centre, no receiver tunes again.
          options(
              channel.options().with("centre", fmt::format("{}", format->preamble().carrier_hz))),
          inspector(*format, facts_of(channel, *format), behind_tuner(setup, channel)),
          samples([this](std::int64_t first) { return channel.open(first); },
                  options.flag("swap-iq")),
          most_frames(frames)
    {
        if (channel.tuned_width_hz())
            stored_samples.emplace(open, /*is_mirrored=*/false);
        begin(decoding_run::as_given, options);
    }

    void begin(decoding_run next, const settings& with)
    {
        run = next;
        run_options = with;
        source = channel.open(0);
        decoder = std::make_unique<recording_decoder>(source, with);
        lost_samples = 0;
    }

    [[nodiscard]] bool has_enough() const { return inspector.frames() >= most_frames; }

    [[nodiscard]] bool is_run_over() const { return decoder->done() && waiting.empty(); }

    void decode_more()
    {
        const frame_receiver& receiver = decoder->receiver();
        const std::int64_t gaps = receiver.counts().gaps;
        std::ranges::move(decoder->step(), std::back_inserter(waiting));
        if (receiver.counts().gaps == gaps) // else these are the frames before the gap
            lost_samples = receiver.position() - source->position();
    }

    /// One frame a step, so that the caller can stop in time.
    void take_next()
    {
        std::vector<frame_report> inner_frames;
        do {
            inner_frames.push_back(std::move(waiting.front()));
            waiting.pop_front();
        } while (!waiting.empty() && waiting.front().rmarker == inner_frames.front().rmarker);
        take(inner_frames);
    }

    void leave_out(std::string reason)
    {
        if (++other_frames == 1)
            first_other = std::move(reason);
    }

    void take(std::span<const frame_report> inner_frames)
    {
        const frame_report& frame = inner_frames.front();
        if (run == decoding_run::other_settings) {
            if (frame.fcs_ok != false)
                leave_out("it has other settings, which `uwbphy scan` names");
        } else if (const std::string other = contradicted_option(run_options, frame);
                   !other.empty()) {
            leave_out("it has " + other);
        } else if (std::any_of(frame.mode.begin(), frame.mode.end(),
                               [](const report_entry& entry) { return entry.key == "mirrored"; })) {
            leave_out(fmt::format("its spectrum is mirrored; {} --swap-iq",
                                  options.flag("swap-iq") ? "leave out" : "give"));
        } else if (run != decoding_run::shr_alone || has_room_for_header(frame)) {
            try {
                measure(frame, rebuilt_plan(run_options, inner_frames));
            } catch (const input_error& error) {
                leave_out(fmt::format("it cannot be rebuilt: {}", error.what()));
            }
        }
    }

    [[nodiscard]] bool has_room_for_header(const frame_report& frame) const
    {
        const settings sent = options.text("sp") == "auto" ? options.with("sp", "1") : options;
        const frame_plan plan = phy::make_air_format(sent, frame.sample_rate_hz)->plan({}, 0);
        const auto header =
            std::find_if(plan.fields.begin(), plan.fields.end(),
                         [](const planned_field& field) { return field.name == "PHR"; });
        const auto chips = static_cast<double>(header->end_chip - plan.rmarker_chips.front());
        constexpr double receiver_lag_s = 10e-6;
        return samples.covers(
            (frame.rmarker + (chips / plan.chip_rate_hz + receiver_lag_s) * frame.sample_rate_hz)
                .whole -
            lost_samples);
    }

    void measure(const frame_report& frame, frame_plan plan)
    {
        using enum conformance::inspector::outcome;
        const bool lacks_header = run == decoding_run::shr_alone;
        const conformance::inspector::outcome outcome =
            inspector.add({frame, std::move(plan), lost_samples, lacks_header}, samples,
                          stored_samples ? *stored_samples : samples);
        chance_headers += outcome == chance_header ? 1 : 0;
        if (outcome == no_known_pulse)
            leave_out("none of its pulses is known");
        if (outcome != measured || !mode.empty())
            return;
        const auto is_from_header = [&](const report_entry& entry) {
            return lacks_header && entry.key == "rate";
        };
        mode.assign(frame.mode.begin(),
                    std::find_if(frame.mode.begin(), frame.mode.end(), is_from_header));
        mode.push_back({"ep_n0_db", frame.ep_n0_db});
    }

    /// The SFDs that no valid header followed.
    [[nodiscard]] std::int64_t headerless() const
    {
        if (run > decoding_run::far_clocks)
            return earlier_headerless;
        const receiver_counts& counts = decoder->receiver().counts();
        return chance_headers +
               std::max<std::int64_t>(
                   counts.sfds - counts.good_frames - counts.bad_frames - counts.cut_frames, 0);
    }

    void begin_next_run()
    {
        if (inspector.frames() + other_frames > 0)
            return;
        if (run == decoding_run::as_given)
            first_advice = decoder->receiver().advice();
        earlier_headerless = headerless();
        const bool has_sts = !format->rules().keyed_fields.empty() && format->carries_data();
        if (run == decoding_run::as_given && earlier_headerless == 0 && !options.has("max-ppm")) {
            options = options.with("max-ppm", "120");
            begin(decoding_run::far_clocks, options);
        } else if (run <= decoding_run::far_clocks && earlier_headerless > 0 && has_sts) {
            begin(decoding_run::other_settings, options.with("blind", "true"));
        } else if (run == decoding_run::other_settings) {
            // A receiver that expects only an STS after the SFD reports whatever follows it.
            begin(decoding_run::shr_alone,
                  options.with("sp", "3").with("sts-segments", "1").with("sts-length", "20"));
        }
    }

    channel_reader channel;
    std::unique_ptr<const phy::air_format> format;
    settings options;
    conformance::inspector inspector;
    source_window samples;
    std::optional<source_window> stored_samples; ///< if they are not the same
    std::int64_t most_frames;

    decoding_run run = decoding_run::as_given;
    settings run_options;
    std::shared_ptr<sample_source> source;
    std::unique_ptr<recording_decoder> decoder;
    std::deque<frame_report> waiting; ///< decoded, but not yet measured
    std::int64_t lost_samples =
        0; ///< the receiver's index jumps at a gap, and the source's does not

    std::vector<report_entry> mode;
    std::int64_t other_frames = 0;
    std::int64_t chance_headers = 0;
    std::int64_t earlier_headerless = 0;
    std::string first_other; ///< why it was left out
    std::string first_advice;
};

transmitter_check::transmitter_check(const source_opener& open, const settings& options,
                                     conformance::bench_setup setup, std::int64_t most_frames)
{
    constexpr double largest_dbm = 200;
    if (most_frames < 1)
        throw input_error("the number of frames to measure must be 1 or more");
    if (!(std::abs(setup.full_scale_dbm.value_or(0)) <= largest_dbm))
        throw input_error("the power of full scale must be from -200 to 200 dBm");
    if (!(setup.radio_bandwidth_hz.value_or(1e6) >= 1e6))
        throw input_error("the radio's bandwidth must be 1e6 Hz or more");
    state_ = std::make_unique<state>(open, options, setup, most_frames);
}

transmitter_check::~transmitter_check() = default;

const recording_info& transmitter_check::info() const { return state_->channel.stored(); }

std::int64_t transmitter_check::position() const
{
    return std::llround(static_cast<double>(state_->source->position()) * info().sample_rate_hz /
                        state_->channel.sample_rate_hz());
}

bool transmitter_check::done() const { return state_->has_enough() || state_->is_run_over(); }

void transmitter_check::step()
{
    state& now = *state_;
    if (done())
        return;
    if (now.waiting.empty())
        now.decode_more();
    else
        now.take_next();
    if (now.is_run_over())
        now.begin_next_run();
}

conformance::report transmitter_check::conclude() const
{
    const std::int64_t headerless = state_->headerless();
    return state_->inspector.conclude(headerless > 0 ? "no frame: no valid header followed the SFD"
                                                     : "no frame",
                                      state_->has_enough() ? 0 : headerless);
}

const std::vector<report_entry>& transmitter_check::mode() const { return state_->mode; }

std::int64_t transmitter_check::other_frames() const { return state_->other_frames; }

std::vector<std::string> transmitter_check::warnings() const
{
    const state& now = *state_;
    std::vector<std::string> all = now.channel.warnings();
    const std::vector<std::string> more =
        now.run <= decoding_run::far_clocks ? now.decoder->warnings() : now.format->warnings();
    all.insert(all.end(), more.begin(), more.end());
    if (now.other_frames > 0)
        all.push_back(fmt::format("frames that were left out: {}; the first because {}",
                                  now.other_frames, now.first_other));
    if (now.has_enough())
        all.push_back(
            fmt::format("no more than the first {} frames were measured", now.most_frames));
    std::string advice = now.decoder->receiver().advice();
    if (now.run > decoding_run::far_clocks ||
        (now.inspector.frames() == 0 && !now.first_advice.empty()))
        advice = now.first_advice;
    if (!advice.empty())
        all.push_back(advice);
    return all;
}

} // namespace gr::uwbphy
