#include "phy/mms/mms_receiver.h"

#include "phy/mms/packet_decoder.h"
#include "phy/mms/packet_finder.h"

#include <limits>

namespace gr::uwbphy::phy::mms {
namespace {

/// A packet lasts milliseconds and may turn out to be noise or cut, so the search goes on between
/// its fragments, and several may be under way.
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
        packets_.clear();
        reported_.clear();
        oldest_sample_ = first_sample;
        const std::int64_t lead = margin_samples(mode_, given_.sample_rate_hz, start_doubt_chips_);
        if (finder_)
            finder_->resume_from(hinted_start_ ? std::max(first_sample, hinted_start_->whole - lead)
                                               : first_sample);
    }

    std::optional<frame_report> next() override
    {
        for (;;) {
            while (take_hint() || find_packet()) {
            }
            for (packet_samples& packet : packets_)
                packet.collect(given_.stream);
            if (packets_.empty() || packets_.front().first_needed_sample() || !has_searched_first())
                break;
            if (std::optional<frame_report> report = conclude_first())
                return report;
        }
        oldest_sample_ =
            std::max(oldest_sample_, std::min(first_needed_sample(), given_.stream.end()));
        return std::nullopt;
    }

    [[nodiscard]] std::int64_t first_needed_sample() const override
    {
        std::int64_t first = first_unsearched_sample();
        for (const packet_samples& packet : packets_)
            first =
                std::min(first, packet.first_needed_sample().value_or(
                                    packet.last_sample() - slot_samples())); // it may be postponed
        return first;
    }

    [[nodiscard]] std::int64_t first_unsettled_sample() const override
    {
        std::int64_t first = first_unsearched_sample();
        for (const packet_samples& packet : packets_)
            first = std::min(first, packet.first_sample());
        return first;
    }

private:
    [[nodiscard]] std::int64_t slot_samples() const
    {
        return std::llround(slot_chips * given_.sample_rate_hz / hrp::chip_rate_hz);
    }

    /// A hint of the start alone narrows the search to the first fragment.
    [[nodiscard]] bool is_finding() const
    {
        return finder_ && !given_.link.had_hint && finder_->place() < end_of_search();
    }

    [[nodiscard]] std::int64_t end_of_search() const
    {
        return hinted_start_ ? hinted_start_->whole + slot_samples()
                             : std::numeric_limits<std::int64_t>::max();
    }

    [[nodiscard]] std::int64_t first_unsearched_sample() const
    {
        constexpr double widest_doubt_symbols = 7;
        if (!is_finding())
            return given_.stream.end();
        return finder_->place() - finder_->look_back_samples() -
               margin_samples(mode_, given_.sample_rate_hz,
                              widest_doubt_symbols *
                                  static_cast<double>(mode_.symbol.period_chips()));
    }

    /// The search waits at a packet's end for its verdict, which moves the keys on.
    [[nodiscard]] bool has_searched_first() const
    {
        return !is_finding() || given_.stream.closed() ||
               finder_->place() >= packets_.front().last_sample();
    }

    bool take_hint()
    {
        std::deque<link_state::hint>& hints = given_.link.hints;
        if (hints.empty() || !packets_.empty())
            return false;
        const alignment at{{given_.sample_rate_hz, hrp::chip_rate_hz, mode_.symbol.carrier_hz},
                           mode_.shr ? -static_cast<double>(slot_chips) : 0,
                           hints.front().start,
                           hints.front().ppm};
        hints.pop_front();
        add({mode_,
             {at, given_.options.number("ppm-doubt"), start_doubt_chips_, 0, /*is_hint=*/true},
             oldest_sample_});
        return true;
    }

    bool find_packet()
    {
        constexpr std::size_t most_packets = 8;
        if (!is_finding())
            return false;
        const std::optional<packet_guess> guess = finder_->next(
            packets_, packets_.empty() ? end_of_search()
                                       : std::min(end_of_search(), packets_.front().last_sample()));
        if (guess && packets_.size() < most_packets && !was_reported(*guess))
            add({mode_, *guess, oldest_sample_});
        return guess.has_value();
    }

    void add(packet_samples packet)
    {
        const auto later = std::find_if(packets_.begin(), packets_.end(), [&](const auto& other) {
            return other.last_sample() > packet.last_sample();
        });
        packets_.insert(later, std::move(packet));
    }

    /// Part of a fragment can pass for another packet, whose carrier is one symbol rate away.
    [[nodiscard]] bool was_reported(const packet_guess& guess) const
    {
        const std::int64_t first = guess.at.time_of(guess.start_doubt_chips).whole;
        const std::int64_t end =
            guess.at
                .time_of(static_cast<double>(mode_.fragments().front().end_chip) -
                         guess.start_doubt_chips)
                .whole;
        return !guess.is_hint &&
               std::any_of(reported_.begin(), reported_.end(), [&](const received_field& field) {
                   return first < field.end.whole && end > field.start.whole;
               });
    }

    std::optional<frame_report> conclude_first()
    {
        packet_samples packet = std::move(packets_.front());
        packets_.erase(packets_.begin());
        packet_decoder::outcome outcome = decoder_.decode(packet, given_.link);
        given_.counts.preambles += outcome.report || outcome.is_cut ? 1 : 0;
        given_.counts.cut_frames += outcome.is_cut ? 1 : 0;
        if (outcome.resumes_at_slot) {
            packet.postpone(*outcome.resumes_at_slot);
            add(std::move(packet));
        }
        if (outcome.report) {
            reported_ = outcome.report->fields;
            std::erase_if(packets_, [&](const auto& other) { return was_reported(other.guess()); });
        }
        return std::move(outcome.report);
    }

    reception given_;
    const mms_mode& mode_;
    packet_decoder decoder_;
    double start_doubt_chips_;
    std::optional<sample_time> hinted_start_;
    std::unique_ptr<packet_finder> finder_;
    std::vector<packet_samples> packets_;  ///< under way, in order of time
    std::vector<received_field> reported_; ///< the fragments of the last report
    std::int64_t oldest_sample_ = 0;       ///< that the stream still holds
};

} // namespace

std::unique_ptr<stream_receiver> make_receiver(const reception& given, const mms_mode& mode)
{
    return std::make_unique<mms_receiver>(given, mode);
}

} // namespace gr::uwbphy::phy::mms
