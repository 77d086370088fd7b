#include "rx/trial_detector.h"

#include "core/units.h"
#include "phy/descriptor.h"
#include "rx/frame_synchroniser.h"

#include <algorithm>
#include <map>
#include <utility>

namespace gr::uwbphy::rx {
namespace {

/// The ordinary receiver for one hypothesis, with all that it works on.
struct contender {
    contender(settings wanted, const phy::reception& given)
        : options(std::move(wanted)),
          format(phy::make_air_format(options, given.sample_rate_hz)),
          own_stream(format->is_narrowband() ? std::optional{given.stream.narrowband_view()}
                                             : std::nullopt),
          stream(own_stream ? *own_stream : given.stream),
          own(reception_from(given)),
          receiver(format->make_detector(own, phy::frame_decoder::depth::psdu), own, counts)
    {
    }

    /// It shares the whole scan's whitener if it can, which saves memory.
    [[nodiscard]] phy::reception reception_from(const phy::reception& given) const
    {
        phy::reception made{stream,     given.sample_rate_hz,     options,
                            given.link, given.make_toa_estimator, format->channel_width_hz()};
        if (!own_stream && made.channel_width_hz == given.channel_width_hz)
            made.whitened = given.whitened;
        return made;
    }

    settings options;
    std::unique_ptr<const phy::air_format> format;
    std::optional<dsp::conditioned_stream> own_stream;
    dsp::conditioned_stream& stream;
    phy::reception own;
    receiver_counts counts;
    frame_synchroniser receiver;
};

class trial_detector : public phy::frame_detector
{
public:
    trial_detector(std::unique_ptr<phy::blind::scan_detector> scan_detector, phy::reception given)
        : detector_(std::move(scan_detector)), spans_(detector_->spans()), given_(std::move(given))
    {
        contender& example = contender_for(detector_->example());
        example.receiver.restart(0);
        block_samples_ = example.stream.block_samples();
        history_samples_ =
            spans_.lead_samples + block_samples_ - example.receiver.first_needed_sample();
        step_samples_ = round_up(4 * spans_.stride_samples, block_samples_);
    }

    [[nodiscard]] phy::search_grid grid() const override
    {
        return {.stride_samples = spans_.stride_samples,
                .reach_samples = spans_.reach_samples,
                .look_back_samples = history_samples_,
                .rmarker_lead_samples = spans_.lead_samples};
    }

    void restart(std::int64_t first_sample) override
    {
        running_.clear();
        contenders_.clear(); // they may hold samples of the last stream
        failed_.clear();
        heard_until_ = first_sample;
    }

    phy::dwell_result dwell(std::int64_t start, bool follows_on) override
    {
        constexpr std::size_t most_kept = 8;
        if (contenders_.size() > most_kept)
            contenders_.clear();
        for (const frame_mode& guess : detector_->dwell(start, follows_on)) {
            running_.push_back(&contender_for(guess));
            running_.back()->receiver.restart(std::max(start - spans_.lead_samples, heard_until_));
        }
        dwell_sample_ = start;
        horizon_ = round_up(start + spans_.reach_samples, step_samples_);
        return {.is_detected = !running_.empty()};
    }

    /// The contenders see the stream grow in fixed steps, so where they stop does not depend on its
    /// cuts.
    std::optional<phy::acquisition_outcome> acquire() override
    {
        for (; given_.stream.covers(horizon_); horizon_ += step_samples_) {
            for (contender*& each : running_) {
                std::vector<frame_report> frames = run(*each);
                if (std::any_of(frames.begin(), frames.end(),
                                [](const frame_report& frame) { return frame.fcs_ok != false; }))
                    return conclude(std::move(frames));
                if (!frames.empty() || has_gone_past(*each))
                    each = nullptr;
                if (failed_.empty())
                    failed_ = std::move(frames);
            }
            std::erase(running_, nullptr);
            if (running_.empty())
                return conclude(std::exchange(failed_, {}));
        }
        return std::nullopt;
    }

    [[nodiscard]] std::int64_t acquisition_place(std::int64_t /*dwell_start*/) const override
    {
        std::int64_t place = retry_sample();
        for (const contender* each : running_)
            place = std::min(place, each->receiver.first_needed_sample() - block_samples_ +
                                        history_samples_);
        return place;
    }

    [[nodiscard]] std::int64_t unsettled_place(std::int64_t dwell_start) const override
    {
        return spans_.is_only_guess ? running_.front()->receiver.first_unsettled_sample()
                                    : dwell_start;
    }

private:
    /// After a trial that came to nothing, the scan detector goes back over so much of it.
    [[nodiscard]] std::int64_t retry_sample() const
    {
        return std::max(dwell_sample_ + spans_.stride_samples,
                        horizon_ - step_samples_ - phy::search_grid::usual_patience_samples);
    }

    [[nodiscard]] bool has_gone_past(const contender& each) const
    {
        return horizon_ > given_.stream.end() ||
               (!spans_.is_only_guess &&
                each.receiver.first_unsettled_sample() > dwell_sample_ + spans_.reach_samples);
    }

    contender& contender_for(const frame_mode& guess)
    {
        if (!contenders_.contains(guess))
            contenders_.try_emplace(guess, phy::without_frame_options(given_.options).with(guess),
                                    given_);
        return contenders_.at(guess);
    }

    std::vector<frame_report> run(contender& chosen) const
    {
        std::vector<frame_report> frames;
        chosen.stream.hide_from(horizon_ > given_.stream.end() ? std::nullopt
                                                               : std::optional{horizon_});
        while (std::optional<synchronised_frame> frame = chosen.receiver.next()) {
            phy::try_longer_fcs(frame->report);
            frame->report.counts_per_s = chosen.format->counts_per_s();
            frames.push_back(std::move(frame->report));
        }
        chosen.stream.hide_from(std::nullopt);
        return frames;
    }

    phy::acquisition_outcome conclude(std::vector<frame_report> frames)
    {
        for (const frame_report& frame : frames) {
            // Another frame may lie within one that failed.
            const sample_time end = frame.fcs_ok == false ? frame.rmarker : frame.fields.back().end;
            heard_until_ = std::max(heard_until_, end.whole);
        }
        // The only guess has searched all that its trial has seen.
        const std::int64_t searched = std::max(
            spans_.is_only_guess && frames.empty() ? horizon_ : retry_sample(), heard_until_);
        running_.clear();
        failed_.clear();
        if (frames.empty())
            return {sync::acquisition_verdict::false_alarm, searched};
        return {.result = sync::acquisition_verdict::acquired,
                .retry_sample = searched,
                .decoder =
                    phy::decided(phy::frame_decoder::outcome::of(std::move(frames)), searched)};
    }

    std::unique_ptr<phy::blind::scan_detector> detector_;
    phy::blind::scan_detector::distances spans_;
    phy::reception given_;
    std::int64_t block_samples_;
    std::int64_t history_samples_;
    std::int64_t step_samples_;
    std::map<frame_mode, contender> contenders_;
    std::vector<contender*> running_;
    std::int64_t dwell_sample_ = 0;
    std::int64_t horizon_ = 0; ///< the contenders have seen the stream up to here
    std::int64_t heard_until_ = 0;
    std::vector<frame_report> failed_; ///< the first that the trial has given
};

} // namespace

std::unique_ptr<phy::frame_detector>
make_trial_detector(std::unique_ptr<phy::blind::scan_detector> scan_detector,
                    const phy::reception& given)
{
    return std::make_unique<trial_detector>(std::move(scan_detector), given);
}

} // namespace gr::uwbphy::rx
