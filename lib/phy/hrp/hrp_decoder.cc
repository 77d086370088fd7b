#include "phy/hrp/hrp_decoder.h"

#include "core/units.h"

#include <cmath>

namespace gr::uwbphy::phy::hrp {

hrp_decoder::hrp_decoder(const hrp_mode& mode, const modem& data_modem,
                         sync::frame_sampler& sampler, sync::acquisition acquired, link_state& link,
                         depth wanted)
    : mode_(&mode),
      modem_(data_modem),
      sampler_(sampler),
      acquired_(std::move(acquired)),
      link_(link),
      depth_(wanted),
      settled_(sampler, acquired_, sync::burst_reader::weak_echoes::spared)
{
    if (mode.sts.place == sts_place::before_header || mode.sts.place == sts_place::alone)
        begin_sts(0);
    else
        begin_data(0);
}

void hrp_decoder::begin_data(std::int64_t first_chip)
{
    data_chip_ = first_chip;
    data_reader_ = modem_.make_reader(settled_, first_chip, is_automatic());
}

void hrp_decoder::begin_sts(std::int64_t first_chip)
{
    sts_reader_ = std::make_unique<sts_reader>(mode_->sts, acquired_, sampler_.taps_per_chip(),
                                               settled_, first_chip);
}

std::optional<coding::sts_seed> hrp_decoder::only_valid_sts() const
{
    const sample_time rmarker =
        acquired_.clock.time_of(static_cast<double>(acquired_.rmarker_chip));
    if (std::optional<coding::sts_seed> expected = link_.sts_expected_at(rmarker.whole))
        return expected;
    const sts_schedule& schedule = mode_->sts.schedule;
    return psdu_ && !schedule.is_set_aside(link_) ? schedule.own_to(psdu_->psdu) : std::nullopt;
}

std::int64_t hrp_decoder::first_needed_sample() const
{
    const bool is_in_data = data_reader_ && data_reader_->first_needed_chip() > data_chip_;
    if (is_in_data)
        return data_reader_->reader().first_sample_for(data_reader_->first_needed_chip());
    // An STS may turn out not to be there, and the search must then go on from its start.
    return settled_.first_sample_for(settled_chip_);
}

std::optional<frame_decoder::outcome> hrp_decoder::advance()
{
    std::optional<outcome> result;
    while (!result) {
        if (sts_reader_) {
            if (!sts_reader_->read())
                return std::nullopt;
            const bool may_be_alone = is_automatic() && !data_;
            const std::optional<bool> is_followed =
                may_be_alone ? sts_reader_->is_followed() : false;
            if (!is_followed)
                return std::nullopt;
            result = after_sts(*is_followed);
        } else if (std::optional<data_field> data = data_reader_->advance()) {
            result = after_data(std::move(*data));
        } else {
            return std::nullopt;
        }
    }
    return result;
}

std::optional<frame_decoder::outcome> hrp_decoder::after_data(data_field data)
{
    if (data.result != verdict::no_header) {
        settled_ = data_reader_->reader();
        settled_chip_ = data_reader_->first_needed_chip();
    }
    if (data.result == verdict::decoded)
        psdu_ = data_reader_->decode();
    if (psdu_ && settled_.intact_until_chip() < settled_chip_ &&
        is_more_than_silence(psdu_->psdu, mode_->fcs))
        settled_chip_ = settled_.intact_until_chip();
    if (data.result == verdict::decoded && depth_ == depth::soft_values)
        soft_ = data_reader_->soft_values();
    data_reader_.reset();
    if (data.result == verdict::no_header) {
        if (!is_automatic())
            return outcome{verdict::no_header};
        if (sts_)
            return sts_->is_there ? conclude() : outcome{verdict::no_header};
        begin_sts(0);
        return std::nullopt;
    }
    if (data.result == verdict::cut_short ||
        (data.seems_absent && psdu_ && !is_more_than_silence(psdu_->psdu, mode_->fcs)))
        return outcome{verdict::cut_short};

    data_ = std::move(data);
    if (const std::optional<coding::sts_seed> named = sts_ ? only_valid_sts() : std::nullopt)
        sts_->verdict = sts_->pulses->check(*named, link_);
    if (sts_ || mode_->sts.place == sts_place::none)
        return conclude();
    read_on(*mode_);
    return std::nullopt;
}

void hrp_decoder::read_on(const hrp_mode& mode)
{
    mode_ = &mode;
    begin_sts(data_->end_chip + mode.sts.gap_chips(data_->gap_index.value_or(mode.sts.gap_index)));
}

std::optional<frame_decoder::outcome> hrp_decoder::after_sts(bool is_followed)
{
    std::unique_ptr<const sts_reader> pulses = std::move(sts_reader_);
    const std::optional<coding::sts_seed> named = only_valid_sts();
    const sts_verdict checked = named ? pulses->check(*named, link_) : pulses->check(link_);
    const bool is_there = checked.matches || pulses->seems_present();
    // Before a header, an STS that is too weak to tell gets the benefit of the doubt.
    if (is_there || !is_automatic() || !data_) {
        settled_ = pulses->reader();
        sts_ = {pulses->first_chip(), pulses->end_chip(), checked, is_there,
                is_followed,          std::move(pulses)};
    }
    if (checked.matches ? checked.is_whole : is_there)
        settled_chip_ = sts_->end_chip;
    if (data_ || mode_->sts.place == sts_place::alone)
        return conclude();
    begin_data(sts_->end_chip);
    return std::nullopt;
}

sts_place hrp_decoder::place_found() const
{
    if (!sts_)
        return sts_place::none;
    if (!data_)
        return sts_place::alone;
    return sts_->first_chip == 0 ? sts_place::before_header : sts_place::after_data;
}

frame_decoder::outcome hrp_decoder::conclude() const
{
    std::vector<planned_field> fields;
    if (data_)
        fields = {{"PHR", data_chip_, data_->header_end_chip},
                  {"data", data_->header_end_chip, data_->end_chip}};
    if (sts_)
        fields.insert(sts_->first_chip == 0 ? fields.begin() : fields.end(),
                      {"STS", sts_->first_chip, sts_->end_chip});
    frame_report report = measured_report(acquired_, settled_.clock(), sampler_, fields);
    report.mode = mode_->describe(acquired_.sync_symbols).with(data_ ? data_->mode : frame_mode{});
    report.mode.fcs = data_ ? mode_->fcs : fcs_kind::none;
    report.mode.sp = place_found();

    bool trusted = sts_ && settled_chip_ == sts_->end_chip;
    if (psdu_) {
        report.corrected = data_->corrected_header_bits + psdu_->corrected_symbols;
        trusted = report_psdu(report, psdu_->psdu, mode_->fcs, psdu_->failed_blocks);
    }
    if (sts_)
        report_sts(report);
    return {verdict::decoded,
            trusted,
            std::move(report),
            data_.has_value(),
            !data_ && sts_->is_followed,
            soft_,
            data_ && data_->seems_absent};
}

bool hrp_decoder::check_sts_again(const sts_trial& trial, const frame_report& first,
                                  frame_report& frame)
{
    link_state told;
    told.had_announcement = trial.is_secret;
    sts_->verdict = sts_->pulses->check({trial.key, trial.iv}, told, trial.keys_tried);
    frame_report checked = first;
    report_sts(checked);
    // The frame's times have since been moved to the antenna, and perhaps to another sample rate.
    const auto later_s =
        static_cast<double>(checked.time_of(checked.rmarker) - first.time_of(first.rmarker));
    frame.rmarker = frame.rmarker + later_s * frame.sample_rate_hz;
    if (frame.response)
        frame.response->first_path_tap += later_s * frame.response->tap_rate_hz;
    frame.rmarker_deviation_s = checked.rmarker_deviation_s;
    frame.sts_ok = checked.sts_ok;
    frame.sts = checked.sts;
    return sts_->verdict.matches;
}

void hrp_decoder::report_sts(frame_report& report) const
{
    const sts_verdict& checked = sts_->verdict;
    report.sts_ok = checked.valid;
    report.mode.sts_segments = mode_->sts.segments;
    report.mode.sts_length = mode_->sts.segment_chips / sts_mode::unit_chips;
    report.mode.sts_gap_index = data_ ? data_->gap_index : std::nullopt;
    report.sts = checked.place_in_schedule;
    report.sts.score = checked.score;
    if (!checked.matches)
        return;

    // The STS was read on the tracked clock, so its own times count. They are carried back at the
    // carrier's rate unless the chips clearly have another: a step after an early preamble would
    // tilt a fit over both.
    constexpr double clock_deviation = 0.02 * per_ppm;
    constexpr double clear_deviations = 7;
    const auto steady_time_of = [&](double chip) {
        return acquired_.clock.is_locked(clear_deviations)
                   ? acquired_.clock.carrier_time_of(chip)
                   : settled_.clock().anchored_time_of(chip);
    };
    const auto samples_after_rmarker = [&](sample_time time) {
        return static_cast<double>(time.whole - report.rmarker.whole) + time.fraction -
               report.rmarker.fraction;
    };
    const auto rmarker_chip = static_cast<double>(acquired_.rmarker_chip);
    double mean_lag_samples = 0;
    double most_lag_samples = -std::numeric_limits<double>::infinity();
    for (const auto& [chip, time] : checked.read_times) {
        const double lag_samples =
            samples_after_rmarker(time) -
            samples_after_rmarker(steady_time_of(rmarker_chip + static_cast<double>(chip)));
        mean_lag_samples += lag_samples / static_cast<double>(checked.read_times.size());
        most_lag_samples = std::max(most_lag_samples, lag_samples);
    }
    const auto later_s_of = [&](double tap, double lag_samples) {
        return (samples_after_rmarker(
                    steady_time_of(rmarker_chip + tap / sampler_.taps_per_chip())) +
                lag_samples) /
               report.sample_rate_hz;
    };
    const double later_s = later_s_of(checked.path.tap, mean_lag_samples);
    secure_arrival keyed{
        later_s,
        std::hypot(checked.path.deviation_taps / sampler_.tap_rate_hz(),
                   clock_deviation * static_cast<double>(sts_->end_chip) / chip_rate_hz),
        {}};
    // An attacker's pulses can pull the tracker, and the proof may rest on those read latest.
    if (checked.proved_tap)
        keyed.least_later_s = later_s_of(*checked.proved_tap, most_lag_samples);
    follow_secure_path(report, keyed);
}

} // namespace gr::uwbphy::phy::hrp
