#include "phy/on_off_receiver.h"

#include "core/units.h"
#include "dsp/power_window.h"

namespace gr::uwbphy::phy {
namespace {

class on_off_receiver : public staged_receiver
{
public:
    on_off_receiver(const on_off_reception& way, const reception& given,
                    frame_decoder::depth wanted)
        : way_(way),
          given_(given),
          depth_(wanted),
          power_(given.stream),
          window_(way.shr().from_power ? static_cast<dsp::sample_window&>(power_) : given.stream),
          sampler_(window_, way.shr(), given.sample_rate_hz),
          search_(way.shr(), sampler_, given.options.number("max-ppm")),
          acquirer_(sampler_, way.shr(), search_)
    {
    }

    void restart(std::int64_t first_sample) override
    {
        attempts_.clear();
        last_good_rmarker_.reset();
        acquiring_since_.reset();
        next_look_ = round_up(first_sample, search_.stride_samples());
    }

    std::optional<frame_decoder::outcome> next_outcome() override
    {
        do {
            for (attempt& each : attempts_)
                if (!each.outcome)
                    each.outcome = each.decoder->advance();
            while (!attempts_.empty() && attempts_.front().outcome) {
                frame_decoder::outcome outcome = std::move(*attempts_.front().outcome);
                attempts_.pop_front();
                if (count(outcome))
                    return outcome;
            }
        } while (find_frame());
        return std::nullopt;
    }

    [[nodiscard]] std::int64_t first_needed_sample() const override
    {
        std::int64_t needed =
            (acquiring_since_ ? std::min(acquirer_.place(), next_look_) : next_look_) -
            acquirer_.look_back_samples();
        for (const attempt& each : attempts_)
            if (!each.outcome)
                needed = std::min(needed, each.decoder->first_needed_sample());
        return needed;
    }

    [[nodiscard]] std::int64_t first_unsettled_sample() const override
    {
        return (attempts_.empty() ? acquiring_since_.value_or(next_look_)
                                  : attempts_.front().look) -
               acquirer_.look_back_samples();
    }

private:
    struct attempt {
        std::int64_t look;
        std::unique_ptr<frame_decoder> decoder;
        std::optional<frame_decoder::outcome> outcome = {};
    };

    /// False once it needs more samples.
    bool find_frame()
    {
        dsp::conditioned_stream& stream = given_.stream;
        while (!acquiring_since_) {
            if (next_look_ >= stream.end() || !stream.covers(next_look_ + search_.reach_samples()))
                return false;
            const sync::on_off_search::result seen =
                search_.look(window_, next_look_, stream.is_envelope());
            if (seen.found) {
                acquirer_.begin(*seen.found);
                acquiring_since_ = next_look_;
            }
            given_.counts.saw_pulses =
                given_.counts.saw_pulses ||
                (seen.repeats && next_look_ + search_.reach_samples() <= stream.end());
            next_look_ += search_.stride_samples();
        }
        std::optional<sync::on_off_acquirer::outcome> outcome = acquirer_.advance();
        const bool is_acquired = outcome && outcome->acquired;
        // A walk that comes to nothing may have followed another sender past a frame's start.
        const std::int64_t retry = is_acquired ? 0 : 2 * search_.stride_samples();
        next_look_ =
            std::max(next_look_, round_up(acquirer_.place() - retry, search_.stride_samples()));
        if (!outcome)
            return false;
        const bool is_new = acquirer_.place() > last_end_ + search_.stride_samples() / 2;
        if (is_acquired || outcome->result == sync::acquirer::verdict::no_sfd) {
            given_.counts.preambles += is_new || is_acquired ? 1 : 0;
            last_end_ = acquirer_.place();
        }
        if (!outcome->other_sfd.empty())
            given_.counts.other_sfd = outcome->other_sfd;
        if (is_acquired) {
            ++given_.counts.sfds;
            attempts_.push_back(
                {*acquiring_since_,
                 way_.make_decoder(sampler_, std::move(*outcome->acquired), depth_)});
        }
        acquiring_since_.reset();
        return true;
    }

    /// Whether it is a frame to give.
    bool count(frame_decoder::outcome& outcome)
    {
        using enum frame_decoder::verdict;
        if (outcome.result == no_header)
            return false;
        frame_report& report = outcome.report;
        // A walk that ended too soon meets the same frame again.
        if (last_good_rmarker_ &&
            std::abs(report.rmarker.whole - *last_good_rmarker_) < search_.stride_samples() / 16)
            return false;
        if (outcome.result == decoded && outcome.trusted)
            last_good_rmarker_ = report.rmarker.whole;
        ++given_.counts.headers;
        const bool ran_out =
            outcome.result == decoded &&
            report.fields.back().end.whole > given_.stream.end() + search_.stride_samples() / 16;
        const bool is_proven =
            report.fcs_ok == true && std::any_of(report.psdu.begin(), report.psdu.end(),
                                                 [](auto octet) { return octet != 0; });
        if (outcome.result == cut_short || (ran_out && !is_proven)) {
            ++given_.counts.cut_frames;
            return false;
        }
        if (given_.stream.is_envelope()) // its offset and its law are unknown
            report.ep_n0_db = report.level_dbfs = std::numeric_limits<double>::quiet_NaN();
        return true;
    }

    const on_off_reception& way_;
    reception given_;
    frame_decoder::depth depth_;
    dsp::power_window power_;
    dsp::sample_window& window_;
    sync::frame_sampler sampler_;
    sync::on_off_search search_;
    sync::on_off_acquirer acquirer_;
    std::int64_t next_look_ = 0;
    std::int64_t last_end_ = std::numeric_limits<std::int64_t>::min() / 2; ///< of a SYNC field
    std::optional<std::int64_t> acquiring_since_;
    std::optional<std::int64_t> last_good_rmarker_;
    std::deque<attempt> attempts_; ///< in order of their RMARKERs
};

} // namespace

std::unique_ptr<staged_receiver> make_on_off_receiver(const on_off_reception& way,
                                                      const reception& given,
                                                      frame_decoder::depth wanted)
{
    return std::make_unique<on_off_receiver>(way, given, wanted);
}

frame_report on_off_report(const sync::on_off_acquisition& acquired,
                           const sync::sender_clock& clock, const sync::frame_sampler& sampler,
                           std::span<const planned_field> fields)
{
    const sync::on_off_channel& channel = acquired.channel;
    const auto arrival_of = [&](std::int64_t chip) {
        return acquired.arrival_of(chip, clock.tracked_ppm());
    };
    frame_report report = channel_report(channel.estimate, acquired.path, sampler);
    report.ep_n0_db = db_from_power(channel.ep_n0);
    report.level_dbfs = db_from_power(channel.pulse_energy * channel.estimate.pulses_per_tap);
    report.cfo_hz = std::numeric_limits<double>::quiet_NaN();
    report.clock_ppm = clock.tracked_ppm();
    report.clock_deviation_ppm = clock.tracked_ppm_deviation();
    const double carried_s = (static_cast<double>(acquired.rmarker_chip) - acquired.anchor_chip) /
                             sampler.nominal_rates().chip_rate_hz;
    report.rmarker_deviation_s =
        std::hypot(report.rmarker_deviation_s, clock.tracked_ppm_deviation() * per_ppm * carried_s);
    if (channel.from_power)
        for (sample& tap : report.response->taps)
            tap = std::sqrt(std::abs(tap.real()));
    report_fields(report, {acquired.sync_chip, acquired.sfd_chip, acquired.rmarker_chip}, fields,
                  arrival_of);
    return report;
}

} // namespace gr::uwbphy::phy
