#include "scan/overlap_receiver.h"

#include "dsp/residual_window.h"
#include "scan/frame_model.h"

#include <algorithm>
#include <utility>

namespace gr::uwbphy::scan {
namespace {

/// How long before a frame another may have begun that it has spoilt.
constexpr double rewind_s = 256e-6;
/// Longer frames are not subtracted.
constexpr std::int64_t longest_frame_samples = std::int64_t{1} << 21;
/// An echo of a frame, or what is left of it, comes this close to it.
constexpr double echo_s = 1e-6;

std::int64_t start_of(const frame_report& frame) { return frame.fields.front().start.whole; }
std::int64_t end_of(const frame_report& frame) { return frame.fields.back().end.whole; }
bool is_good(const frame_report& frame) { return frame.fcs_ok != false; }

/// Frames are held back until the search has passed their end, since a second look may better them
/// or find an earlier one. All that is decided follows from the frames and from where the search
/// met them, and so not from the stream's cuts.
class overlap_receiver : public phy::stream_receiver
{
public:
    overlap_receiver(const phy::blind::receiver_maker& make, const phy::reception& given)
        : stream_(given.stream),
          residual_(given.stream),
          inner_(make({given.stream, given.sample_rate_hz, given.options, given.link, given.counts,
                       &residual_})),
          models_(residual_, given.options, given.sample_rate_hz),
          rewind_samples_(std::llround(rewind_s * given.sample_rate_hz)),
          echo_samples_(std::llround(echo_s * given.sample_rate_hz))
    {
        inner_->restart(0);
        history_samples_ = rewind_samples_ - inner_->first_needed_sample();
    }

    void restart(std::int64_t first_sample) override
    {
        inner_->restart(first_sample);
        residual_.clear();
        newest_.reset();
        held_.clear();
        ready_.clear();
        cleared_until_ = first_sample;
        good_from_ = any_from_ = first_sample - history_samples_;
    }

    std::optional<frame_report> next() override
    {
        while (ready_.empty() && (newest_ ? examine() : listen())) {
        }
        residual_.keep_from(first_needed_sample());
        if (ready_.empty())
            return std::nullopt;
        frame_report frame = std::move(ready_.front());
        ready_.pop_front();
        return frame;
    }

    [[nodiscard]] std::int64_t first_needed_sample() const override
    {
        const std::int64_t needed = inner_->first_needed_sample();
        const std::int64_t start =
            newest_ ? start_of(*newest_)
                    : std::max(inner_->first_unsettled_sample(), needed - longest_frame_samples);
        return std::min(needed, start - history_samples_);
    }

    [[nodiscard]] std::int64_t first_unsettled_sample() const override
    {
        std::int64_t first = newest_ ? start_of(*newest_) : inner_->first_unsettled_sample();
        for (const frame_report& frame : held_)
            first = std::min(first, start_of(frame));
        return first - history_samples_;
    }

    [[nodiscard]] std::int64_t search_sample() const override
    {
        return std::min(inner_->search_sample(),
                        held_.empty() ? stream_.end() : held_.front().rmarker.whole) -
               2 * rewind_samples_;
    }

private:
    /// False while it needs more samples.
    bool listen()
    {
        std::optional<frame_report> frame = inner_->next();
        const bool is_over = !frame && stream_.closed();
        if (is_over || std::all_of(held_.begin(), held_.end(), [&](const frame_report& each) {
                return end_of(each) < inner_->search_sample();
            }))
            release();
        if (!frame)
            return false;
        if (!is_new(*frame))
            return true;
        if (is_good(*frame) && end_of(*frame) - start_of(*frame) <= longest_frame_samples) {
            newest_ = std::move(frame);
            return true;
        }
        const bool is_final = is_good(*frame);
        hold(std::move(*frame));
        if (is_final)
            release();
        return true;
    }

    [[nodiscard]] bool is_echo(const frame_report& frame, const frame_report& other) const
    {
        return std::abs(frame.rmarker.whole - other.rmarker.whole) < echo_samples_;
    }

    [[nodiscard]] bool is_new(const frame_report& frame) const
    {
        if (frame.rmarker.whole < (is_good(frame) ? good_from_ : any_from_))
            return false;
        return std::none_of(held_.begin(), held_.end(), [&](const frame_report& other) {
            return is_echo(frame, other) &&
                   (!is_good(frame) || (is_good(other) && other.psdu == frame.psdu));
        });
    }

    bool examine()
    {
        if (!stream_.covers(end_of(*newest_) + models_.reach_samples()))
            return false;
        frame_report frame = *std::exchange(newest_, std::nullopt);
        const std::int64_t from = std::max(start_of(frame) - rewind_samples_, cleared_until_);
        const bool follows_failure =
            std::any_of(held_.begin(), held_.end(), [&](const frame_report& other) {
                return !is_good(other) && end_of(other) > start_of(frame);
            });
        std::optional<frame_model> model = models_.fit(frame);
        constexpr std::size_t most_held = 8;
        const bool looks_again =
            model && held_.size() < most_held &&
            (follows_failure || model->leaves_a_signal(stream_.start(), stream_.end(),
                                                       start_of(frame) - rewind_samples_));
        if (looks_again) {
            auto [first, signal] = model->rebuild();
            residual_.subtract(first, std::move(signal));
            std::erase_if(held_, [&](const frame_report& other) {
                return !is_good(other) && start_of(other) >= from;
            });
            inner_->restart(from);
        }
        hold(std::move(frame));
        if (!looks_again)
            release();
        return true;
    }

    void hold(frame_report frame)
    {
        std::erase_if(held_, [&](const frame_report& other) {
            return !is_good(other) && is_echo(frame, other);
        });
        const auto later = std::find_if(held_.begin(), held_.end(), [&](const frame_report& other) {
            return other.rmarker.whole > frame.rmarker.whole;
        });
        held_.insert(later, std::move(frame));
    }

    void release()
    {
        for (frame_report& frame : held_) {
            if (is_good(frame))
                cleared_until_ = std::max(cleared_until_, end_of(frame));
            any_from_ = frame.rmarker.whole + echo_samples_;
            good_from_ = is_good(frame) ? any_from_
                                        : std::max(good_from_, frame.rmarker.whole - echo_samples_);
            ready_.push_back(std::move(frame));
        }
        held_.clear();
    }

    dsp::conditioned_stream& stream_;
    dsp::residual_window residual_;
    std::unique_ptr<stream_receiver> inner_;
    frame_modeller models_;
    std::int64_t rewind_samples_;
    std::int64_t echo_samples_;
    std::int64_t history_samples_;       ///< before a frame, for a second look
    std::optional<frame_report> newest_; ///< a good one that waits for the samples after it
    std::vector<frame_report> held_;     ///< in order of time
    std::deque<frame_report> ready_;
    std::int64_t cleared_until_ = 0; ///< no second look goes back before this
    /// Earlier RMARKERs would be out of order, or given twice. A good frame may still follow its
    /// own failure.
    std::int64_t any_from_ = 0;
    std::int64_t good_from_ = 0;
};

} // namespace

std::unique_ptr<phy::stream_receiver> make_overlap_receiver(const phy::blind::receiver_maker& make,
                                                            const phy::reception& given)
{
    return std::make_unique<overlap_receiver>(make, given);
}

} // namespace gr::uwbphy::scan
