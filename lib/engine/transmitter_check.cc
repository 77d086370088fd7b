#include <gnuradio/uwbphy/engine/transmitter_check.h>

#include "conformance/inspector.h"
#include "engine/frame_rebuild.h"
#include "engine/source_window.h"
#include <gnuradio/uwbphy/core/error.h>
#include <gnuradio/uwbphy/engine/recording_decoder.h>

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace gr::uwbphy {
namespace {

/// The samples are measured as they lie in the recording, by their phases.
settings options_to_check(const settings& options, const recording_info& info)
{
    if (info.format.is_real)
        throw input_error(fmt::format("{} samples are real, and a transmitter is measured by its "
                                      "phases; give complex ones",
                                      info.format.sigmf_name()));
    return with_recorded_carrier(options, info).with("rx-delay", "0").with("detector", "coherent");
}

conformance::recording_facts facts_of(const settings& options, const phy::air_format& format,
                                      const recording_info& info)
{
    constexpr std::array tuning_options{"carrier", "channel", "pac-channel", "nb-channel",
                                        "piconet"};
    return {info.sample_rate_hz, info.format.is_integer(),
            options.optional_number("carrier").value_or(format.preamble().carrier_hz),
            std::any_of(tuning_options.begin(), tuning_options.end(),
                        [&](const char* name) { return options.has(name); })};
}

} // namespace

struct transmitter_check::state {
    state(source_opener opener, const settings& wanted, conformance::bench_setup setup,
          std::int64_t frames)
        : open(std::move(opener)),
          source(open(0)),
          options(options_to_check(wanted, source->info())),
          decoder(std::make_unique<recording_decoder>(source, options)),
          format(phy::make_air_format(options, source->info().sample_rate_hz)),
          inspector(*format, facts_of(options, *format, source->info()), setup),
          samples(open, options.flag("swap-iq")),
          most_frames(frames)
    {
    }

    [[nodiscard]] bool has_enough() const { return inspector.frames() >= most_frames; }

    void measure(std::span<const frame_report> inner_frames)
    {
        const frame_report& frame = inner_frames.front();
        std::string reason = contradicted_option(options, frame);
        if (!reason.empty()) {
            reason = "it has " + reason;
        } else {
            try {
                if (!inspector.add({frame, rebuilt_plan(options, inner_frames), lost_samples},
                                   samples))
                    reason = "none of its pulses is known";
            } catch (const input_error& error) {
                reason = fmt::format("it cannot be rebuilt: {}", error.what());
            }
        }
        if (!reason.empty() && ++other_frames == 1) {
            first_other = reason;
        } else if (reason.empty() && mode.empty()) {
            mode = frame.mode;
            mode.push_back({"ep_n0_db", frame.ep_n0_db});
        }
    }

    /// A clock that is far out is a fault to report, so a search that found nothing is made wider.
    void widen_search()
    {
        constexpr const char* wide_ppm = "120";
        if (options.has("max-ppm") || inspector.frames() + other_frames > 0)
            return;
        first_advice = decoder->receiver().advice();
        options = options.with("max-ppm", wide_ppm);
        source = open(0);
        decoder = std::make_unique<recording_decoder>(source, options);
        lost_samples = 0;
    }

    source_opener open;
    std::shared_ptr<sample_source> source;
    settings options;
    std::unique_ptr<recording_decoder> decoder;
    std::unique_ptr<const phy::air_format> format;
    conformance::inspector inspector;
    source_window samples;
    std::int64_t most_frames;
    std::int64_t lost_samples =
        0; ///< the receiver's index jumps at a gap, and the source's does not
    std::vector<report_entry> mode;
    std::int64_t other_frames = 0;
    std::string first_other; ///< why it was left out
    std::string first_advice;
};

transmitter_check::transmitter_check(source_opener open, const settings& options,
                                     conformance::bench_setup setup, std::int64_t most_frames)
{
    constexpr double largest_dbm = 200;
    if (most_frames < 1)
        throw input_error("the number of frames to measure must be 1 or more");
    if (!(std::abs(setup.full_scale_dbm.value_or(0)) <= largest_dbm))
        throw input_error("the power of full scale must be from -200 to 200 dBm");
    if (!(setup.radio_bandwidth_hz.value_or(1e6) >= 1e6))
        throw input_error("the radio's bandwidth must be 1e6 Hz or more");
    state_ = std::make_unique<state>(std::move(open), options, setup, most_frames);
}

transmitter_check::~transmitter_check() = default;

const sample_source& transmitter_check::source() const { return *state_->source; }

bool transmitter_check::done() const { return state_->has_enough() || state_->decoder->done(); }

void transmitter_check::step()
{
    state& now = *state_;
    if (done())
        return;
    const frame_receiver& receiver = now.decoder->receiver();
    const std::int64_t gaps = receiver.counts().gaps;
    const std::vector<frame_report> frames = now.decoder->step();
    if (receiver.counts().gaps == gaps) // else these are the frames before the gap
        now.lost_samples = receiver.position() - now.source->position();
    for (auto first = frames.begin(); first != frames.end() && !now.has_enough();) {
        const auto end = std::find_if(first, frames.end(), [&](const frame_report& frame) {
            return frame.rmarker != first->rmarker;
        });
        now.measure({first, end});
        first = end;
    }
    if (now.decoder->done())
        now.widen_search();
}

conformance::report transmitter_check::conclude() const
{
    const receiver_counts& counts = state_->decoder->receiver().counts();
    const std::int64_t frames = counts.good_frames + counts.bad_frames + counts.cut_frames;
    const std::int64_t headerless = std::max<std::int64_t>(counts.sfds - frames, 0);
    return state_->inspector.conclude(headerless > 0 ? "no frame: no valid header followed the SFD"
                                                     : "no frame",
                                      state_->has_enough() ? 0 : headerless);
}

const std::vector<report_entry>& transmitter_check::mode() const { return state_->mode; }

std::int64_t transmitter_check::other_frames() const { return state_->other_frames; }

std::vector<std::string> transmitter_check::warnings() const
{
    const state& now = *state_;
    std::vector<std::string> all = now.decoder->warnings();
    if (now.other_frames > 0)
        all.push_back(fmt::format("frames that were left out: {}; the first because {}",
                                  now.other_frames, now.first_other));
    if (now.has_enough())
        all.push_back(
            fmt::format("no more than the first {} frames were measured", now.most_frames));
    std::string advice = now.decoder->receiver().advice();
    if (now.inspector.frames() == 0 && !now.first_advice.empty())
        advice = now.first_advice;
    if (!advice.empty())
        all.push_back(advice);
    return all;
}

} // namespace gr::uwbphy
