#include "phy/preamble_receiver.h"

#include "core/units.h"
#include <utility>

namespace gr::uwbphy::phy {
namespace {

/// After a frame that failed, the search goes back over this much of it: a sender may have broken
/// off, and the next frame may lie where this one was thought to.
constexpr std::int64_t rewind_samples = std::int64_t{1} << 21;

class preamble_receiver : public staged_receiver
{
public:
    preamble_receiver(std::unique_ptr<preamble_finder> finder, const reception& given)
        : finder_(std::move(finder)),
          spans_(finder_->spans()),
          stream_(given.stream),
          counts_(given.counts)
    {
    }

    void restart(std::int64_t first_sample) override
    {
        decoder_.reset();
        acquiring_ = false;
        counted_until_ = reviewed_until_ = failed_until_ = first_sample;
        rival_.reset();
        last_look_.reset();
        search_sample_ = next_look_ = round_up(first_sample, spans_.stride_samples);
    }

    /// Nothing is counted a second time.
    void look_again(std::int64_t first_sample) override
    {
        const std::int64_t until = std::max(next_look_, reviewed_until_);
        restart(first_sample);
        reviewed_until_ = until;
    }

    std::optional<frame_decoder::outcome> next_outcome() override
    {
        std::optional<frame_decoder::outcome> frame;
        for (bool moved = true; moved && !frame;) {
            if (decoder_)
                moved = decode(frame);
            else
                moved = acquiring_ ? acquire() : look();
        }
        return frame;
    }

    [[nodiscard]] std::int64_t first_needed_sample() const override
    {
        std::int64_t place = rival_ ? std::min(rival_->look, next_look_) : next_look_;
        if (acquiring_)
            place = acquirer_->place() - std::max(acquirer_->retry_samples(), spans_.look_samples);
        if (decoder_) {
            const std::int64_t decoding = decoder_->first_needed_sample();
            place = std::min(
                decoding, std::max(std::min(next_look_, rival_look()), decoding - rewind_samples));
        }
        return place - spans_.look_back_samples;
    }

    [[nodiscard]] std::int64_t first_unsettled_sample() const override
    {
        const std::int64_t look = acquiring_ || decoder_ ? acquirer_->first_place() : next_look_;
        return std::min(look, rival_ ? rival_->look : look) - spans_.look_back_samples;
    }

    [[nodiscard]] std::int64_t search_sample() const override { return search_sample_; }

private:
    /// A frame may have failed because a stronger one began during its SYNC field.
    struct rival_search {
        std::int64_t look;
        double least_energy;
    };

    [[nodiscard]] std::int64_t rival_look() const
    {
        return acquirer_->place() - spans_.look_samples;
    }

    void expect_rival()
    {
        constexpr double clearly_stronger = 2;
        rival_ = {rival_look(), clearly_stronger * acquirer_->found().energy};
    }

    bool look()
    {
        const std::int64_t start = search_sample_ = rival_ ? rival_->look : next_look_;
        if ((!rival_ && start >= stream_.end()) || !stream_.covers(start + spans_.reach_samples))
            return false;
        // A frame that begins where another broke off brings no rise in power.
        const bool follows_on =
            !rival_ && last_look_ == start - spans_.stride_samples && start >= failed_until_;
        const preamble_finder::sighting seen = finder_->look(start, follows_on);
        if (seen.found && (!rival_ || seen.found->energy > rival_->least_energy)) {
            acquirer_ = seen.follower;
            acquirer_->begin(*seen.found);
            acquiring_ = true;
            look_repeated_ = seen.repeats;
        }
        if (std::exchange(rival_, std::nullopt))
            return true;
        last_look_ = start;
        counts_.foreign_looks += !seen.found && seen.repeats ? 1 : 0;
        if (seen.has_pulses && next_look_ + spans_.reach_samples <= stream_.end())
            counts_.saw_pulses = true;
        next_look_ += spans_.stride_samples;
        return true;
    }

    bool acquire()
    {
        using enum sync::acquirer::verdict;
        std::optional<sync::acquirer::outcome> outcome = acquirer_->advance();
        if (!outcome)
            return false;
        acquiring_ = false;
        resume_from(acquirer_->place() - acquirer_->retry_samples());
        if (outcome->result == other_code || (outcome->result == false_alarm && look_repeated_))
            ++counts_.foreign_looks;
        if ((outcome->result == no_sfd || outcome->result == acquired) && !is_reviewing())
            count_preamble(outcome->result == acquired);
        if (!outcome->other_sfd.empty())
            counts_.other_sfd = outcome->other_sfd;
        if (outcome->acquired)
            decoder_ = finder_->make_decoder(std::move(*outcome->acquired));
        return true;
    }

    [[nodiscard]] bool is_reviewing() const { return search_sample_ < reviewed_until_; }

    /// A second try at the same preamble does not count again.
    void count_preamble(bool has_sfd)
    {
        if (acquirer_->place() > counted_until_) {
            ++counts_.preambles;
            sfd_counted_ = false;
        }
        counted_until_ = acquirer_->place() + acquirer_->retry_samples() / 2;
        counts_.sfds += has_sfd && !sfd_counted_ ? 1 : 0;
        sfd_counted_ = sfd_counted_ || has_sfd;
    }

    bool decode(std::optional<frame_decoder::outcome>& frame)
    {
        using enum frame_decoder::verdict;
        std::optional<frame_decoder::outcome> outcome = decoder_->advance();
        if (!outcome)
            return false;
        const std::int64_t resume =
            decoder_->first_needed_sample() - (outcome->trusted ? 0 : rewind_samples);
        resume_from(resume);
        if (!outcome->trusted)
            failed_until_ = decoder_->first_needed_sample() + spans_.look_samples;
        if (!outcome->trusted && resume <= rival_look())
            expect_rival();
        decoder_.reset();
        if (outcome->result == no_header)
            return true;
        resume_from(acquirer_->place());
        if (is_reviewing() && outcome->result == cut_short)
            return true;
        counts_.headers += outcome->had_header && !is_reviewing() ? 1 : 0;
        counts_.unread_tails += outcome->has_unread_tail ? 1 : 0;
        if (outcome->result == cut_short) {
            ++counts_.cut_frames;
            return true;
        }
        frame = std::move(outcome);
        return true;
    }

    void resume_from(std::int64_t index)
    {
        next_look_ = std::max(next_look_, round_up(index, spans_.stride_samples));
    }

    std::unique_ptr<preamble_finder> finder_;
    preamble_finder::distances spans_;
    dsp::conditioned_stream& stream_;
    receiver_counts& counts_;
    sync::acquirer* acquirer_ = nullptr;
    std::int64_t next_look_ = 0;
    std::int64_t search_sample_ = 0;
    std::optional<std::int64_t> last_look_;
    std::optional<rival_search> rival_;
    std::int64_t counted_until_ = 0;
    std::int64_t reviewed_until_ = 0;
    std::int64_t failed_until_ = 0;
    bool sfd_counted_ = false;
    bool acquiring_ = false;
    bool look_repeated_ = false;
    std::unique_ptr<frame_decoder> decoder_;
};

} // namespace

std::unique_ptr<staged_receiver> make_preamble_receiver(std::unique_ptr<preamble_finder> finder,
                                                        const reception& given)
{
    return std::make_unique<preamble_receiver>(std::move(finder), given);
}

} // namespace gr::uwbphy::phy
