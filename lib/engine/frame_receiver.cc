#include <gnuradio/uwbphy/engine/frame_receiver.h>

#include "core/units.h"
#include "engine/advice.h"
#include "phy/air_format.h"
#include "sync/acquirer.h"
#include <gnuradio/uwbphy/core/error.h>

#include <fmt/core.h>

namespace gr::uwbphy {
namespace {

/// After a frame that failed, the search goes back over this much of it: a sender may have broken
/// off, and the next frame may lie where this one was thought to.
constexpr std::int64_t rewind_samples = std::int64_t{1} << 21;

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

} // namespace

/// Hands the stream from the search to the acquirer to the decoder, and back to the search. Each
/// goes on only when all that its next step reads has come, so the cuts cannot matter.
class frame_receiver::state
{
public:
    state(const settings& wanted, double sample_rate_hz)
        : options(wanted),
          format(format_to_receive(wanted, sample_rate_hz)),
          stream(sample_rate_hz, wanted.flag("swap-iq")),
          search_(format->preamble(), sample_rate_hz, wanted.number("max-ppm")),
          sampler_(stream, format->preamble(), sample_rate_hz),
          acquirer_(sampler_, format->preamble(), search_),
          keeps_response_(wanted.flag("cir"))
    {
    }

    void restart(std::int64_t first_sample)
    {
        stream.restart(first_sample);
        decoder_.reset();
        acquiring_ = false;
        counted_until_ = first_sample;
        next_look_ = round_up(first_sample, search_.stride_samples());
    }

    std::vector<frame_report> run()
    {
        std::vector<frame_report> frames;
        for (bool moved = true; moved;) {
            if (decoder_)
                moved = decode(frames);
            else
                moved = acquiring_ ? acquire() : look();
        }
        stream.keep_from(first_needed_sample());
        return frames;
    }

    const settings options;
    const std::unique_ptr<const phy::air_format> format;
    dsp::conditioned_stream stream;
    receiver_counts counts;
    phy::link_state link;

private:
    bool look()
    {
        if (next_look_ >= stream.end() || !stream.covers(next_look_ + search_.reach_samples()))
            return false;
        const sync::look_result seen = search_.look(stream, next_look_);
        if (seen.found) {
            acquirer_.begin(*seen.found);
            acquiring_ = true;
            look_repeated_ = seen.repeats;
        } else if (seen.repeats) {
            ++counts.foreign_looks;
        }
        if (seen.has_pulses && next_look_ + search_.reach_samples() <= stream.end())
            counts.saw_pulses = true;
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
            ++counts.foreign_looks;
        if (outcome->result == no_sfd || outcome->result == acquired)
            count_preamble(outcome->result == acquired);
        if (!outcome->other_sfd.empty())
            counts.other_sfd = outcome->other_sfd;
        if (outcome->acquired)
            decoder_ = format->make_decoder(sampler_, std::move(*outcome->acquired), link);
        return true;
    }

    /// A second try at the same preamble does not count again.
    void count_preamble(bool has_sfd)
    {
        if (acquirer_.place() > counted_until_) {
            ++counts.preambles;
            sfd_counted_ = false;
        }
        counted_until_ = acquirer_.place() + acquirer_.retry_samples() / 2;
        counts.sfds += has_sfd && !sfd_counted_ ? 1 : 0;
        sfd_counted_ = sfd_counted_ || has_sfd;
    }

    bool decode(std::vector<frame_report>& frames)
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
        counts.headers += outcome->had_header ? 1 : 0;
        counts.unread_tails += outcome->has_unread_tail ? 1 : 0;
        if (outcome->result == cut_short) {
            ++counts.cut_frames;
            return true;
        }
        ++(outcome->report.fcs_ok.value_or(true) ? counts.good_frames : counts.bad_frames);
        if (const std::optional<bool> sts_ok = outcome->report.sts_ok)
            ++(*sts_ok ? counts.valid_sts : counts.invalid_sts);
        if (!keeps_response_)
            outcome->report.response.reset();
        frames.push_back(std::move(outcome->report));
        return true;
    }

    void resume_from(std::int64_t index)
    {
        next_look_ = std::max(next_look_, round_up(index, search_.stride_samples()));
    }

    [[nodiscard]] std::int64_t first_needed_sample() const
    {
        std::int64_t place =
            acquiring_ ? acquirer_.place() - acquirer_.retry_samples() : next_look_;
        if (decoder_) {
            const std::int64_t decoding = decoder_->first_needed_sample();
            place = std::min(decoding, std::max(next_look_, decoding - rewind_samples));
        }
        return place - acquirer_.look_back_samples();
    }

    sync::preamble_search search_;
    sync::frame_sampler sampler_;
    sync::acquirer acquirer_;
    bool keeps_response_;
    std::int64_t next_look_ = 0;
    std::int64_t counted_until_ = 0;
    bool sfd_counted_ = false;
    bool acquiring_ = false;
    bool look_repeated_ = false;

    std::unique_ptr<phy::frame_decoder> decoder_;
};

frame_receiver::frame_receiver(const settings& options, double sample_rate_hz)
    : state_(std::make_unique<state>(options, sample_rate_hz))
{
}

frame_receiver::~frame_receiver() = default;

const std::vector<std::string>& frame_receiver::warnings() const
{
    return state_->format->warnings();
}

double frame_receiver::carrier_hz() const { return state_->format->preamble().carrier_hz; }

void frame_receiver::restart(std::int64_t first_sample) { state_->restart(first_sample); }

void frame_receiver::announce_sts(const std::string& key, const std::string& iv)
{
    constexpr std::size_t most_announced = 4096;
    std::deque<coding::sts_seed>& announced = state_->link.announced;
    announced.push_back(coding::sts_seed::from_settings(
        state_->options.for_frame({{"sts-key", key}, {"sts-iv", iv}})));
    state_->link.had_announcement = true;
    if (announced.size() > most_announced)
        announced.pop_front();
}

std::vector<frame_report> frame_receiver::push(sample_view piece)
{
    state_->stream.borrow(piece);
    return state_->run();
}

std::vector<frame_report> frame_receiver::finish()
{
    state_->stream.close();
    std::vector<frame_report> frames = state_->run();
    state_->restart(state_->stream.end());
    return frames;
}

const receiver_counts& frame_receiver::counts() const { return state_->counts; }

std::string frame_receiver::advice() const { return advice_for(state_->counts, state_->options); }

} // namespace gr::uwbphy
