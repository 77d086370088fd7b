#include "engine/receive_loop.h"

#include "core/units.h"
#include <gnuradio/uwbphy/core/error.h>

#include <fmt/core.h>

namespace gr::uwbphy {
namespace {

/// After a frame that failed, the search goes back over this much of it: a sender may have broken
/// off, and the next frame may lie where this one was thought to.
constexpr std::int64_t rewind_samples = std::int64_t{1} << 21;

} // namespace

std::unique_ptr<const phy::air_format> format_to_receive(const settings& options,
                                                         double sample_rate_hz)
{
    auto format = phy::make_air_format(options, sample_rate_hz);
    constexpr double read_back_tolerance = 1e-4;
    if (sample_rate_hz < (1 - read_back_tolerance) * format->lowest_sample_rate_hz())
        throw input_error(
            fmt::format("{:g} MS/s is too low for this PHY; record at {:g} MS/s or more",
                        sample_rate_hz / 1e6, format->lowest_sample_rate_hz() / 1e6));
    return format;
}

receive_loop::receive_loop(const settings& wanted, double sample_rate_hz, receiver_memory& memory)
    : options(wanted),
      format(format_to_receive(wanted, sample_rate_hz)),
      stream(sample_rate_hz, wanted.flag("swap-iq")),
      memory_(memory),
      counts_(memory.counts),
      search_(format->preamble(), sample_rate_hz, wanted.number("max-ppm")),
      sampler_(stream, format->preamble(), sample_rate_hz),
      acquirer_(sampler_, format->preamble(), search_),
      keeps_response_(wanted.flag("cir"))
{
}

void receive_loop::restart(std::int64_t first_sample)
{
    stream.restart(first_sample);
    decoder_.reset();
    acquiring_ = false;
    counted_until_ = first_sample;
    next_look_ = round_up(first_sample, search_.stride_samples());
}

void receive_loop::run(std::vector<frame_report>& frames)
{
    for (bool moved = true; moved;) {
        if (decoder_)
            moved = decode(frames);
        else
            moved = acquiring_ ? acquire() : look();
    }
    stream.keep_from(first_needed_sample());
}

bool receive_loop::has_retired() const
{
    return retired_at_ && next_look_ > *retired_at_ + 2 * search_.stride_samples() && !acquiring_ &&
           !decoder_;
}

std::int64_t receive_loop::first_unsettled_sample() const
{
    const std::int64_t look = acquiring_ || decoder_ ? acquirer_.first_place() : next_look_;
    return look - acquirer_.look_back_samples();
}

bool receive_loop::look()
{
    if (has_retired() || next_look_ >= stream.end() ||
        !stream.covers(next_look_ + search_.reach_samples()))
        return false;
    const sync::look_result seen = search_.look(stream, next_look_);
    if (seen.found) {
        acquirer_.begin(*seen.found);
        acquiring_ = true;
        look_repeated_ = seen.repeats;
    } else if (seen.repeats) {
        ++counts_.foreign_looks;
    }
    if (seen.has_pulses && next_look_ + search_.reach_samples() <= stream.end())
        counts_.saw_pulses = true;
    next_look_ += search_.stride_samples();
    return true;
}

bool receive_loop::acquire()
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
        decoder_ = format->make_decoder(sampler_, std::move(*outcome->acquired), memory_.link,
                                        phy::frame_decoder::depth::psdu);
    return true;
}

/// A second try at the same preamble does not count again.
void receive_loop::count_preamble(bool has_sfd)
{
    if (acquirer_.place() > counted_until_) {
        ++counts_.preambles;
        sfd_counted_ = false;
    }
    counted_until_ = acquirer_.place() + acquirer_.retry_samples() / 2;
    counts_.sfds += has_sfd && !sfd_counted_ ? 1 : 0;
    sfd_counted_ = sfd_counted_ || has_sfd;
}

bool receive_loop::decode(std::vector<frame_report>& frames)
{
    using enum phy::frame_decoder::verdict;
    std::optional<phy::frame_decoder::outcome> outcome = decoder_->advance();
    if (!outcome)
        return false;
    resume_from(decoder_->first_needed_sample() - (outcome->trusted ? 0 : rewind_samples));
    decoder_.reset();
    if (outcome->result == no_header)
        return true;
    resume_from(acquirer_.place());
    if (outcome->result == decoded && is_anothers(outcome->report))
        return true;
    counts_.headers += outcome->had_header ? 1 : 0;
    counts_.unread_tails += outcome->has_unread_tail ? 1 : 0;
    if (outcome->result == cut_short) {
        ++counts_.cut_frames;
        return true;
    }
    ++(outcome->report.fcs_ok.value_or(true) ? counts_.good_frames : counts_.bad_frames);
    if (const std::optional<bool> sts_ok = outcome->report.sts_ok)
        ++(*sts_ok ? counts_.valid_sts : counts_.invalid_sts);
    if (!keeps_response_)
        outcome->report.response.reset();
    memory_.last_rmarker = outcome->report.rmarker;
    frames.push_back(std::move(outcome->report));
    return true;
}

/// While the options change, two loops can hear the same frame.
bool receive_loop::is_anothers(const frame_report& frame) const
{
    constexpr double same_frame_s = 1e-6;
    if (retired_at_ && frame.fields.front().start.whole >= *retired_at_)
        return true;
    return memory_.last_rmarker &&
           static_cast<double>(std::abs(frame.rmarker.whole - memory_.last_rmarker->whole)) <
               same_frame_s * frame.sample_rate_hz;
}

void receive_loop::resume_from(std::int64_t index)
{
    next_look_ = std::max(next_look_, round_up(index, search_.stride_samples()));
}

std::int64_t receive_loop::first_needed_sample() const
{
    std::int64_t place = acquiring_ ? acquirer_.place() - acquirer_.retry_samples() : next_look_;
    if (decoder_) {
        const std::int64_t decoding = decoder_->first_needed_sample();
        place = std::min(decoding, std::max(next_look_, decoding - rewind_samples));
    }
    return place - acquirer_.look_back_samples();
}

} // namespace gr::uwbphy
