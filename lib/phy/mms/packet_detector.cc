#include "phy/mms/packet_detector.h"

#include "core/units.h"
#include "phy/mms/packet_decoder.h"
#include "phy/mms/packet_finder.h"

#include <limits>

namespace gr::uwbphy::phy::mms {
namespace {

/// A packet lasts milliseconds and may turn out to be noise or cut, so the search goes on between
/// its fragments, and several may be under way.
class packet_detector : public frame_detector
{
public:
    packet_detector(const reception& given, const mms_mode& mode)
        : given_(given),
          mode_(mode),
          decoder_(mode, given.sample_rate_hz, given.make_toa_estimator),
          start_uncertainty_chips_(given.options->start_uncertainty_s() * hrp::chip_rate_hz),
          slot_samples_(std::llround(slot_chips * given.sample_rate_hz / hrp::chip_rate_hz))
    {
        const std::optional<double> start_s = given.options->start_hint_s;
        const std::optional<double> ppm = given.options->ppm_hint;
        if (start_s)
            hinted_start_ = sample_time{} + *start_s * given.sample_rate_hz;
        if (start_s && ppm) {
            given.link.hints.push_back({*hinted_start_, *ppm});
            given.link.had_hint = true;
        } else if (!given.link.had_hint) {
            finder_ = make_finder(given, mode);
            grid_ = finder_->grid();
        }
        constexpr double widest_uncertainty_symbols = 7; // of any finder's guess
        grid_.look_back_samples += margin_samples(
            mode, given.sample_rate_hz,
            widest_uncertainty_symbols * static_cast<double>(mode.symbol.period_chips()));
        grid_.start_lead_samples = grid_.rmarker_lead_samples = grid_.look_back_samples;
        grid_.patience_samples = 0;
    }

    [[nodiscard]] search_grid grid() const override { return grid_; }

    void restart(std::int64_t first_sample) override
    {
        packets_.clear();
        reported_.clear();
        is_acquiring_ = false;
        first_sample_ = searched_until_ = first_sample;
    }

    /// A hint of the start alone narrows the search to the first fragment.
    [[nodiscard]] std::pair<std::int64_t, std::int64_t> search_window() const override
    {
        constexpr std::int64_t never = std::numeric_limits<std::int64_t>::min();
        if (given_.link.had_hint)
            return {never, never};
        if (!hinted_start_)
            return frame_detector::search_window();
        return {hinted_start_->whole -
                    margin_samples(mode_, given_.sample_rate_hz, start_uncertainty_chips_),
                hinted_start_->whole + slot_samples_};
    }

    dwell_result dwell(std::int64_t start, bool follows_on) override
    {
        const dwell_result seen = finder_->dwell(start, follows_on);
        is_acquiring_ = seen.is_detected;
        searched_until_ = start + grid_.stride_samples;
        return seen;
    }

    void pass_over(std::int64_t start) override { searched_until_ = start + grid_.stride_samples; }

    std::optional<acquisition_outcome> acquire() override
    {
        constexpr std::size_t most_packets = 8;
        std::optional<packet_finder::finding> found = finder_->acquire(packets_);
        if (!found)
            return std::nullopt;
        is_acquiring_ = false;
        acquisition_outcome& outcome = found->outcome;
        outcome.last_dwell_sample.reset();
        searched_until_ =
            std::max(searched_until_, round_up(outcome.retry_sample, grid_.stride_samples));
        if (found->guess && packets_.size() < most_packets && !was_reported(*found->guess))
            outcome.decoder = follow(*found->guess, first_sample_);
        return std::move(outcome);
    }

    [[nodiscard]] std::int64_t acquisition_place(std::int64_t dwell_start) const override
    {
        return finder_->acquisition_place(dwell_start);
    }

    std::optional<acquisition_outcome> take_expected(std::int64_t oldest_sample) override
    {
        std::deque<link_state::hint>& hints = given_.link.hints;
        if (hints.empty())
            return std::nullopt;
        const alignment at{{given_.sample_rate_hz, hrp::chip_rate_hz, mode_.symbol.carrier_hz},
                           mode_.shr ? -static_cast<double>(slot_chips) : 0,
                           hints.front().start,
                           hints.front().ppm};
        hints.pop_front();
        auto decoder = follow(
            {at, given_.options->ppm_uncertainty(), start_uncertainty_chips_, 0, /*is_hint=*/true},
            oldest_sample);
        return acquisition_outcome{.result = sync::acquisition_verdict::tentative,
                                   .retry_sample = packets_.back()->first_sample(),
                                   .decoder = std::move(decoder)};
    }

private:
    /// Collects one packet's fragments as they come, and has them added up at its end.
    class packet_follower : public frame_decoder
    {
    public:
        packet_follower(packet_detector& owner, std::shared_ptr<packet_samples> packet)
            : owner_(owner), packet_(std::move(packet))
        {
        }

        std::optional<outcome> advance() override { return owner_.advance(packet_); }

        [[nodiscard]] std::int64_t first_needed_sample() const override
        {
            // Once all is collected, the packet may still turn out to begin later.
            return packet_->first_needed_sample().value_or(packet_->last_sample() -
                                                           owner_.slot_samples_);
        }
        [[nodiscard]] std::int64_t reached_sample() const override
        {
            return packet_->last_sample();
        }

    private:
        packet_detector& owner_;
        std::shared_ptr<packet_samples> packet_;
    };

    std::unique_ptr<frame_decoder> follow(const packet_guess& guess, std::int64_t oldest_sample)
    {
        packets_.push_back(std::make_shared<packet_samples>(mode_, guess, oldest_sample));
        return std::make_unique<packet_follower>(*this, packets_.back());
    }

    /// A verdict moves the keys on, and so changes what the search finds. To keep that apart from
    /// the stream's cuts, packets are judged in the order of their ends, as the search gets there.
    [[nodiscard]] bool is_due(const packet_samples& packet) const
    {
        const std::int64_t end = packet.last_sample();
        const bool has_searched =
            searched_until_ >= std::min(end, search_window().second) ||
            (given_.stream.closed() && searched_until_ >= given_.stream.end());
        return has_searched && !is_acquiring_ &&
               std::none_of(packets_.begin(), packets_.end(),
                            [&](const auto& other) { return other->last_sample() < end; });
    }

    std::optional<frame_decoder::outcome> advance(const std::shared_ptr<packet_samples>& packet)
    {
        using enum frame_decoder::verdict;
        if (std::find(packets_.begin(), packets_.end(), packet) == packets_.end())
            return frame_decoder::outcome{no_header};
        if (!packet->collect(given_.samples()) || !is_due(*packet))
            return std::nullopt;
        std::optional<link_state> expected =
            given_.link.expected_alone(packet->guess().at.time_of(0).whole,
                                       std::llround(packet->guess().start_uncertainty_chips *
                                                    given_.sample_rate_hz / hrp::chip_rate_hz));
        packet_decoder::outcome read = decoder_.decode(*packet, expected ? *expected : given_.link);
        if (read.resumes_at_slot) {
            packet->postpone(*read.resumes_at_slot);
            return frame_decoder::outcome{
                .result = cut_short, .had_header = false, .goes_on = true};
        }
        std::erase(packets_, packet);
        if (!read.report)
            return frame_decoder::outcome{.result = read.is_cut ? cut_short : no_header,
                                          .had_header = false};
        reported_ = read.report->fields;
        std::erase_if(packets_, [&](const auto& other) { return was_reported(other->guess()); });
        return frame_decoder::outcome{decoded, false, std::move(*read.report),
                                      /*had_header=*/false};
    }

    /// Part of a fragment can pass for another packet, whose carrier is one symbol rate away.
    [[nodiscard]] bool was_reported(const packet_guess& guess) const
    {
        const std::int64_t first = guess.at.time_of(guess.start_uncertainty_chips).whole;
        const std::int64_t end =
            guess.at
                .time_of(static_cast<double>(mode_.fragments().front().end_chip) -
                         guess.start_uncertainty_chips)
                .whole;
        return !guess.is_hint &&
               std::any_of(reported_.begin(), reported_.end(), [&](const received_field& field) {
                   return first < field.end.whole && end > field.start.whole;
               });
    }

    reception given_;
    const mms_mode& mode_;
    packet_decoder decoder_;
    double start_uncertainty_chips_;
    std::int64_t slot_samples_;
    search_grid grid_{1, 0, 0};
    std::optional<sample_time> hinted_start_;
    std::unique_ptr<packet_finder> finder_;
    std::vector<std::shared_ptr<packet_samples>> packets_; ///< under way
    std::vector<received_field> reported_;                 ///< the fragments of the last report
    std::int64_t first_sample_ = 0;
    std::int64_t searched_until_ = 0; ///< the next dwell
    bool is_acquiring_ = false;
};

} // namespace

std::unique_ptr<frame_detector> make_detector(const reception& given, const mms_mode& mode)
{
    return std::make_unique<packet_detector>(given, mode);
}

} // namespace gr::uwbphy::phy::mms
