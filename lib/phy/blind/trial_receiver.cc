#include "phy/blind/trial_receiver.h"

#include "core/units.h"
#include "phy/air_format.h"
#include "phy/frame_decoder.h"
#include "phy/frame_options.h"

#include <algorithm>
#include <map>
#include <utility>

namespace gr::uwbphy::phy::blind {
namespace {

/// After a trial that came to nothing, the spotter goes back over this much of it.
constexpr std::int64_t most_review_samples = std::int64_t{1} << 21;

/// An ordinary receiver, with all that it works on.
struct contender {
    contender(settings wanted, const reception& given)
        : options(std::move(wanted)),
          format(make_air_format(options, given.sample_rate_hz)),
          own_stream(format->is_narrowband() ? std::optional{given.stream.narrowband_view()}
                                             : std::nullopt),
          stream(own_stream ? *own_stream : given.stream),
          receiver(
              format->make_receiver({stream, given.sample_rate_hz, options, given.link, counts}))
    {
    }

    settings options;
    std::unique_ptr<const air_format> format;
    std::optional<dsp::conditioned_stream> own_stream;
    dsp::conditioned_stream& stream;
    receiver_counts counts;
    std::unique_ptr<stream_receiver> receiver;
};

class trial_receiver : public stream_receiver
{
public:
    trial_receiver(std::unique_ptr<spotter> lookout, const reception& given)
        : spotter_(std::move(lookout)), spans_(spotter_->spans()), given_(given)
    {
        const contender& example = contender_for(spotter_->example());
        example.receiver->restart(0);
        block_samples_ = example.stream.block_samples();
        history_samples_ =
            spans_.lead_samples + block_samples_ - example.receiver->first_needed_sample();
        step_samples_ = round_up(4 * spans_.stride_samples, block_samples_);
    }

    void restart(std::int64_t first_sample) override
    {
        running_.clear();
        contenders_.clear(); // they may hold samples of the last stream
        ready_.clear();
        failed_.clear();
        last_look_.reset();
        heard_until_ = first_sample;
        next_look_ = round_up(first_sample, spans_.stride_samples);
    }

    std::optional<frame_report> next() override
    {
        while (ready_.empty())
            if (!(running_.empty() ? look() : step()))
                return std::nullopt;
        frame_report frame = std::move(ready_.front());
        ready_.pop_front();
        return frame;
    }

    [[nodiscard]] std::int64_t first_needed_sample() const override
    {
        std::int64_t needed = (running_.empty() ? next_look_ : review_from()) - history_samples_;
        for (const contender* each : running_)
            needed = std::min(needed, each->receiver->first_needed_sample() - block_samples_);
        return needed;
    }

    [[nodiscard]] std::int64_t first_unsettled_sample() const override
    {
        return place() - history_samples_;
    }
    [[nodiscard]] std::int64_t search_sample() const override
    {
        return place() - spans_.lead_samples;
    }

private:
    [[nodiscard]] std::int64_t place() const
    {
        if (running_.empty())
            return next_look_;
        return spans_.is_only_guess ? running_.front()->receiver->first_unsettled_sample()
                                    : *last_look_;
    }
    [[nodiscard]] std::int64_t review_from() const
    {
        return std::max(next_look_, horizon_ - step_samples_ - most_review_samples);
    }

    contender& contender_for(const option_values& guess)
    {
        if (!contenders_.contains(guess))
            contenders_.try_emplace(guess, overlaid(without_frame_options(given_.options), guess),
                                    given_);
        return contenders_.at(guess);
    }

    bool look()
    {
        if (next_look_ >= given_.stream.end() ||
            !given_.stream.covers(next_look_ + spans_.reach_samples))
            return false;
        constexpr std::size_t most_kept = 8;
        if (contenders_.size() > most_kept)
            contenders_.clear();
        for (const option_values& guess :
             spotter_->look(next_look_, last_look_ == next_look_ - spans_.stride_samples)) {
            running_.push_back(&contender_for(guess));
            running_.back()->receiver->restart(
                std::max(next_look_ - spans_.lead_samples, heard_until_));
        }
        horizon_ = round_up(next_look_ + spans_.reach_samples, step_samples_);
        last_look_ = next_look_;
        next_look_ += spans_.stride_samples;
        return true;
    }

    /// The contenders see the stream grow in fixed steps, so where they stop does not depend on its
    /// cuts.
    bool step()
    {
        if (!given_.stream.covers(horizon_))
            return false;
        for (contender*& each : running_) {
            std::deque<frame_report> frames = run(*each);
            const bool is_good =
                std::any_of(frames.begin(), frames.end(),
                            [](const frame_report& frame) { return frame.fcs_ok != false; });
            if (is_good)
                return conclude(std::move(frames));
            if (!frames.empty() || horizon_ > given_.stream.end() ||
                (!spans_.is_only_guess &&
                 each->receiver->first_unsettled_sample() > *last_look_ + spans_.reach_samples))
                each = nullptr;
            if (failed_.empty())
                failed_ = std::move(frames);
        }
        std::erase(running_, nullptr);
        if (running_.empty())
            return conclude(std::exchange(failed_, {}));
        horizon_ += step_samples_;
        return true;
    }

    std::deque<frame_report> run(contender& chosen) const
    {
        std::deque<frame_report> frames;
        chosen.stream.hide_from(horizon_ > given_.stream.end() ? std::nullopt
                                                               : std::optional{horizon_});
        while (std::optional<frame_report> frame = chosen.receiver->next()) {
            try_longer_fcs(*frame);
            frame->counts_per_s = chosen.format->counts_per_s();
            frames.push_back(std::move(*frame));
        }
        chosen.stream.hide_from(std::nullopt);
        return frames;
    }

    bool conclude(std::deque<frame_report> frames)
    {
        for (const frame_report& frame : frames) {
            // Another frame may lie within one that failed.
            const sample_time end = frame.fcs_ok == false ? frame.rmarker : frame.fields.back().end;
            heard_until_ = std::max(heard_until_, end.whole);
            for (std::int64_t* count :
                 {&given_.counts.preambles, &given_.counts.sfds, &given_.counts.headers})
                *count += frame.burst_index.value_or(0) == 0 ? 1 : 0;
        }
        // The only guess has searched all that its trial has seen.
        const std::int64_t searched =
            spans_.is_only_guess && frames.empty() ? horizon_ : review_from();
        next_look_ = round_up(std::max(searched, heard_until_), spans_.stride_samples);
        ready_ = std::move(frames);
        running_.clear();
        failed_.clear();
        return true;
    }

    std::unique_ptr<spotter> spotter_;
    spotter::distances spans_;
    reception given_;
    std::int64_t block_samples_;
    std::int64_t history_samples_;
    std::int64_t step_samples_;
    std::map<option_values, contender> contenders_;
    std::vector<contender*> running_;
    std::int64_t next_look_ = 0;
    std::optional<std::int64_t> last_look_;
    std::int64_t horizon_ = 0;
    std::int64_t heard_until_ = 0;
    std::deque<frame_report> failed_; ///< the first that the trial has given
    std::deque<frame_report> ready_;
};

} // namespace

std::unique_ptr<stream_receiver> make_trial_receiver(std::unique_ptr<spotter> lookout,
                                                     const reception& given)
{
    return std::make_unique<trial_receiver>(std::move(lookout), given);
}

} // namespace gr::uwbphy::phy::blind
