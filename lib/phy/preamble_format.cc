#include "phy/preamble_format.h"

#include "core/units.h"
#include "sync/acquirer.h"
#include <gnuradio/uwbphy/core/error.h>

namespace gr::uwbphy::phy {
namespace {

/// After a frame that failed, the search goes back over this much of it: a sender may have broken
/// off, and the next frame may lie where this one was thought to.
constexpr std::int64_t rewind_samples = std::int64_t{1} << 21;

/// Hands the stream from the search to the acquirer to the decoder, and back to the search.
class preamble_receiver : public staged_receiver
{
public:
    preamble_receiver(const preamble_format& format, const reception& given,
                      frame_decoder::depth wanted)
        : format_(format),
          depth_(wanted),
          stream_(given.stream),
          link_(given.link),
          counts_(given.counts),
          search_(format.preamble(), given.sample_rate_hz, given.options.number("max-ppm")),
          sampler_(stream_, format.preamble(), given.sample_rate_hz),
          acquirer_(sampler_, format.preamble(), search_)
    {
    }

    void restart(std::int64_t first_sample) override
    {
        decoder_.reset();
        acquiring_ = false;
        counted_until_ = first_sample;
        next_look_ = round_up(first_sample, search_.stride_samples());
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
        std::int64_t place =
            acquiring_ ? acquirer_.place() - acquirer_.retry_samples() : next_look_;
        if (decoder_) {
            const std::int64_t decoding = decoder_->first_needed_sample();
            place = std::min(decoding, std::max(next_look_, decoding - rewind_samples));
        }
        return place - acquirer_.look_back_samples();
    }

    [[nodiscard]] std::int64_t first_unsettled_sample() const override
    {
        const std::int64_t look = acquiring_ || decoder_ ? acquirer_.first_place() : next_look_;
        return look - acquirer_.look_back_samples();
    }

private:
    bool look()
    {
        if (next_look_ >= stream_.end() || !stream_.covers(next_look_ + search_.reach_samples()))
            return false;
        const sync::look_result seen = search_.look(stream_, next_look_);
        if (seen.found) {
            acquirer_.begin(*seen.found);
            acquiring_ = true;
            look_repeated_ = seen.repeats;
        } else if (seen.repeats) {
            ++counts_.foreign_looks;
        }
        if (seen.has_pulses && next_look_ + search_.reach_samples() <= stream_.end())
            counts_.saw_pulses = true;
        next_look_ += search_.stride_samples();
        return true;
    }

    bool acquire()
    {
        using enum sync::acquirer::verdict;
        std::optional<sync::acquirer::outcome> outcome = acquirer_.advance();
        if (!outcome)
            return false;
        acquiring_ = false;
        resume_from(acquirer_.place() - acquirer_.retry_samples());
        if (outcome->result == other_code || (outcome->result == false_alarm && look_repeated_))
            ++counts_.foreign_looks;
        if (outcome->result == no_sfd || outcome->result == acquired)
            count_preamble(outcome->result == acquired);
        if (!outcome->other_sfd.empty())
            counts_.other_sfd = outcome->other_sfd;
        if (outcome->acquired)
            decoder_ = format_.make_decoder(sampler_, std::move(*outcome->acquired), link_, depth_);
        return true;
    }

    /// A second try at the same preamble does not count again.
    void count_preamble(bool has_sfd)
    {
        if (acquirer_.place() > counted_until_) {
            ++counts_.preambles;
            sfd_counted_ = false;
        }
        counted_until_ = acquirer_.place() + acquirer_.retry_samples() / 2;
        counts_.sfds += has_sfd && !sfd_counted_ ? 1 : 0;
        sfd_counted_ = sfd_counted_ || has_sfd;
    }

    bool decode(std::optional<frame_decoder::outcome>& frame)
    {
        using enum frame_decoder::verdict;
        std::optional<frame_decoder::outcome> outcome = decoder_->advance();
        if (!outcome)
            return false;
        resume_from(decoder_->first_needed_sample() - (outcome->trusted ? 0 : rewind_samples));
        decoder_.reset();
        if (outcome->result == no_header)
            return true;
        resume_from(acquirer_.place());
        counts_.headers += outcome->had_header ? 1 : 0;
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
        next_look_ = std::max(next_look_, round_up(index, search_.stride_samples()));
    }

    const preamble_format& format_;
    frame_decoder::depth depth_;
    dsp::conditioned_stream& stream_;
    link_state& link_;
    receiver_counts& counts_;
    sync::preamble_search search_;
    sync::frame_sampler sampler_;
    sync::acquirer acquirer_;
    std::int64_t next_look_ = 0;
    std::int64_t counted_until_ = 0;
    bool sfd_counted_ = false;
    bool acquiring_ = false;
    bool look_repeated_ = false;
    std::unique_ptr<frame_decoder> decoder_;
};

} // namespace

const preamble_format& preamble_format::of(const air_format& format)
{
    const auto* found = dynamic_cast<const preamble_format*>(&format);
    if (found == nullptr)
        throw input_error("this stage is for bpm and hprf; the other PHYs' demodulators take the "
                          "samples directly");
    return *found;
}

std::unique_ptr<staged_receiver>
preamble_format::make_staged_receiver(const reception& given, frame_decoder::depth wanted) const
{
    return std::make_unique<preamble_receiver>(*this, given, wanted);
}

} // namespace gr::uwbphy::phy
