#include "phy/on_off_detector.h"

#include "core/units.h"
#include "dsp/power_window.h"

namespace gr::uwbphy::phy {
namespace {

class on_off_detector : public frame_detector
{
public:
    on_off_detector(const on_off_reception& way, const reception& given,
                    frame_decoder::depth wanted)
        : way_(way),
          stream_(given.stream),
          depth_(wanted),
          power_(given.samples(), given.stream),
          window_(way.shr().from_power ? static_cast<dsp::sample_window&>(power_)
                                       : given.samples()),
          sampler_(window_, way.shr(), given.sample_rate_hz),
          search_(way.shr(), sampler_, given.options->max_ppm()),
          acquirer_(sampler_, way.shr(), search_, given.make_toa_estimator)
    {
    }

    [[nodiscard]] search_grid grid() const override
    {
        return {.stride_samples = search_.stride_samples(),
                .reach_samples = search_.reach_samples(),
                .look_back_samples = acquirer_.look_back_samples(),
                .patience_samples = 0};
    }

    dwell_result dwell(std::int64_t start, bool /*follows_on*/) override
    {
        const sync::on_off_search::result seen =
            search_.dwell(window_, start, stream_.is_envelope());
        if (seen.found)
            acquirer_.begin(*seen.found);
        return {.is_detected = seen.found.has_value(), .has_pulses = seen.repeats};
    }

    std::optional<acquisition_outcome> acquire() override
    {
        std::optional<sync::on_off_acquirer::outcome> outcome = acquirer_.advance();
        if (!outcome)
            return std::nullopt;
        acquisition_outcome result{.result = outcome->result,
                                   .retry_sample =
                                       outcome->acquired ? acquirer_.place() : acquisition_place(0),
                                   .end_sample = acquirer_.place(),
                                   .same_preamble_samples = search_.stride_samples() / 2,
                                   .other_sfd = outcome->other_sfd};
        if (outcome->acquired)
            result.decoder = finished_by(
                way_.make_decoder(sampler_, std::move(*outcome->acquired), depth_),
                [this](frame_decoder::outcome& frame) { add_what_the_stream_tells(frame); });
        return result;
    }

    /// An acquisition that comes to nothing may have followed another sender past a frame's start.
    [[nodiscard]] std::int64_t acquisition_place(std::int64_t /*dwell_start*/) const override
    {
        return acquirer_.place() - 2 * search_.stride_samples();
    }

private:
    void add_what_the_stream_tells(frame_decoder::outcome& frame) const
    {
        if (frame.result != frame_decoder::verdict::decoded)
            return;
        frame_report& report = frame.report;
        if (stream_.is_envelope()) // its offset and its law are unknown
            report.ep_n0_db = report.level_dbfs = std::numeric_limits<double>::quiet_NaN();
        const bool ran_out =
            report.fields.back().end.whole > stream_.end() + search_.stride_samples() / 16;
        if (ran_out && (report.fcs_ok != true || is_all_zeros(report.psdu)))
            frame = {frame_decoder::verdict::cut_short};
    }

    const on_off_reception& way_;
    const dsp::conditioned_stream& stream_;
    frame_decoder::depth depth_;
    dsp::power_window power_;
    dsp::sample_window& window_;
    sync::frame_sampler sampler_;
    sync::on_off_search search_;
    sync::on_off_acquirer acquirer_;
};

} // namespace

std::unique_ptr<frame_detector> make_on_off_detector(const on_off_reception& way,
                                                     const reception& given,
                                                     frame_decoder::depth wanted)
{
    return std::make_unique<on_off_detector>(way, given, wanted);
}

frame_report on_off_report(const sync::on_off_acquisition& acquired,
                           const sync::carrier_timing_tracker& clock,
                           const sync::frame_sampler& sampler,
                           std::span<const planned_field> fields)
{
    const sync::on_off_channel& channel = acquired.channel;
    const auto arrival_of = [&](std::int64_t chip) {
        return acquired.arrival_of(chip, clock.tracked_ppm());
    };
    frame_report report =
        channel_report(acquired.restored, acquired.path, sampler, clock.level.strongest);
    const double passed_share = 1 - acquired.restored.notched_share;
    report.ep_n0_db = db_from_power(channel.ep_n0 / passed_share);
    report.level_dbfs =
        db_from_power(channel.pulse_energy / passed_share * channel.estimate.pulses_per_tap);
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
