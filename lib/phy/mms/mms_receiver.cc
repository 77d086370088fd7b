#include "phy/mms/mms_receiver.h"

#include "phy/mms/packet_finder.h"

namespace gr::uwbphy::phy::mms {
namespace {

class mms_receiver : public stream_receiver
{
public:
    mms_receiver(const reception& given, const mms_mode& mode)
        : given_(given),
          mode_(mode),
          decoder_(mode, given.sample_rate_hz),
          start_doubt_chips_(given.options.number("start-doubt") * hrp::chip_rate_hz)
    {
        const std::optional<double> start_s = given.options.optional_number("start-hint");
        const std::optional<double> ppm = given.options.optional_number("ppm-hint");
        if (start_s)
            hinted_start_ = sample_time{} + *start_s * given.sample_rate_hz;
        if (start_s && ppm) {
            given.link.hints.push_back({*hinted_start_, *ppm});
            given.link.had_hint = true;
        } else if (!given.link.had_hint) {
            finder_ = make_finder(given, mode);
        }
    }

    void restart(std::int64_t first_sample) override
    {
        is_decoding_ = false;
        oldest_sample_ = first_sample;
        reported_until_.reset();
        const std::int64_t lead = decoder_.margin_samples(start_doubt_chips_);
        if (finder_)
            finder_->resume_from(hinted_start_ ? std::max(first_sample, hinted_start_->whole - lead)
                                               : first_sample);
    }

    std::optional<frame_report> next() override
    {
        while ((is_decoding_ || begin()) && decoder_.collect(given_.stream)) {
            is_decoding_ = false;
            const std::int64_t end = decoder_.last_sample();
            if (finder_)
                finder_->resume_from(std::max(end, finder_->place()));
            packet_decoder::outcome outcome = decoder_.conclude(given_.link);
            given_.counts.preambles += outcome.report || outcome.is_cut ? 1 : 0;
            given_.counts.cut_frames += outcome.is_cut ? 1 : 0;
            if (outcome.report) {
                reported_until_ = outcome.report->fields.back().end.whole;
                return std::move(outcome.report);
            }
        }
        oldest_sample_ =
            std::max(oldest_sample_, std::min(first_needed_sample(), given_.stream.end()));
        return std::nullopt;
    }

    [[nodiscard]] std::int64_t first_needed_sample() const override
    {
        if (!is_decoding_)
            return first_unsettled_sample();
        return std::min(decoder_.first_needed_sample(),
                        is_finding() ? decoder_.last_sample() - look_back_samples()
                                     : given_.stream.end());
    }

    [[nodiscard]] std::int64_t first_unsettled_sample() const override
    {
        if (is_decoding_)
            return packet_start_;
        return is_finding() ? finder_->place() - look_back_samples() : given_.stream.end();
    }

private:
    [[nodiscard]] std::int64_t slot_samples() const
    {
        return std::llround(slot_chips * given_.sample_rate_hz / hrp::chip_rate_hz);
    }

    /// A hint of the start alone narrows the search to the first fragment.
    [[nodiscard]] bool is_finding() const
    {
        return finder_ && !given_.link.had_hint &&
               !(hinted_start_ && finder_->place() > hinted_start_->whole + slot_samples());
    }

    [[nodiscard]] std::int64_t look_back_samples() const
    {
        constexpr double widest_doubt_symbols = 7;
        return finder_->look_back_samples() +
               decoder_.margin_samples(widest_doubt_symbols *
                                       static_cast<double>(mode_.symbol.period_chips()));
    }

    bool begin()
    {
        std::optional<packet_guess> guess;
        if (std::deque<link_state::hint>& hints = given_.link.hints; !hints.empty()) {
            const alignment at{{given_.sample_rate_hz, hrp::chip_rate_hz, mode_.symbol.carrier_hz},
                               mode_.shr ? -static_cast<double>(slot_chips) : 0,
                               hints.front().start,
                               hints.front().ppm};
            guess = {at, given_.options.number("ppm-doubt"), start_doubt_chips_};
            hints.pop_front();
        } else if (is_finding()) {
            // The tail of a packet can pass for another, whose carrier is one symbol rate away.
            do
                guess = finder_->next();
            while (guess && reported_until_ &&
                   guess->at.time_of(guess->start_doubt_chips).whole < *reported_until_);
        }
        if (!guess || (hinted_start_ &&
                       guess->at.time_of(0).whole > hinted_start_->whole + 3 * slot_samples() / 2))
            return false;
        decoder_.begin(*guess, oldest_sample_);
        packet_start_ = guess->at.time_of(0).whole -
                        (guess->earlier_slots + (mode_.shr ? 1 : 0)) * slot_samples() -
                        decoder_.margin_samples(guess->start_doubt_chips);
        is_decoding_ = true;
        return true;
    }

    reception given_;
    const mms_mode& mode_;
    packet_decoder decoder_;
    double start_doubt_chips_;
    std::optional<sample_time> hinted_start_;
    std::unique_ptr<packet_finder> finder_;
    bool is_decoding_ = false;
    std::int64_t packet_start_ = 0;
    std::optional<std::int64_t> reported_until_;
    std::int64_t oldest_sample_ = 0; ///< that the stream still holds
};

} // namespace

std::unique_ptr<stream_receiver> make_receiver(const reception& given, const mms_mode& mode)
{
    return std::make_unique<mms_receiver>(given, mode);
}

} // namespace gr::uwbphy::phy::mms
