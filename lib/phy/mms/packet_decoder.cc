#include "phy/mms/packet_decoder.h"

#include "core/units.h"
#include "dsp/vector_ops.h"
#include "phy/frame_decoder.h"

namespace gr::uwbphy::phy::mms {

packet_decoder::packet_decoder(const mms_mode& mode, double sample_rate_hz,
                               const sync::toa_estimator_factory& make_toa)
    : mode_(mode),
      reader_(samples_, mode, sample_rate_hz),
      toa_(make_toa(*mode.symbol.pulse, reader_.sampler()))
{
}

std::span<const sample> packet_decoder::packet_view::read(std::int64_t first, std::int64_t count)
{
    const std::span samples = source->read(first, count);
    if (!is_mirrored)
        return samples;
    mirrored.assign(samples.begin(), samples.end());
    dsp::conjugate(mirrored);
    return mirrored;
}

dsp::suppression packet_decoder::suppression_in(const combination& added, int first,
                                                int count) const
{
    const std::vector<planned_field> fields = mode_.fragments();
    dsp::suppression mean;
    for (int n = 0; n < count; ++n)
        mean.mix_in(
            samples_.source->suppression_in(
                added.at.time_of(static_cast<double>(fields[first + n].first_chip)).whole, 1, {}),
            1.0 / (n + 1));
    return samples_.is_mirrored ? mean.mirrored() : mean;
}

frame_report packet_decoder::report_of(const packet_combiner& combiner, const combination& added,
                                       const key_verdict& key, const link_state& link)
{
    sync::frame_sampler& sampler = reader_.sampler();
    sync::channel_estimate channel = added.channel;
    channel.suppressed = suppression_in(added, 0, mode_.rsf + (added.rifs.empty() ? 0 : mode_.rif));
    channel = sampler.notches().restored(std::move(channel));
    const planned_field first = mode_.fragments().front();
    channel.distortion_share = sampler.distortion_in(channel, added.best().clock(),
                                                     (first.first_chip + first.end_chip) / 2);
    const sync::first_path path = toa_->find(channel, {});
    const sync::carrier_timing_tracker clock =
        added.best().later_by(path.tap / sampler.taps_per_chip()).clock();
    const auto time_of = [&](std::int64_t chip) {
        return clock.time_of(static_cast<double>(chip));
    };
    frame_report report = channel_report(channel, path, sampler, channel.suppressed.strongest);
    for (const std::int64_t chip : mode_.rmarker_chips())
        report.rmarkers.push_back(time_of(chip));
    report.rmarker = report.rmarkers.front();
    report.clock_ppm = added.best().ppm;
    report.cfo_hz =
        (samples_.is_mirrored ? -1 : 1) * report.clock_ppm * per_ppm * mode_.symbol.carrier_hz;
    report.mode = mode_.description;
    if (mode_.shr)
        report.fields.push_back({"SHR", time_of(-slot_chips),
                                 time_of(-slot_chips + (mode_.shr->fewest_symbols +
                                                        std::ssize(mode_.shr->sfd.factors)) *
                                                           mode_.shr->period_chips())});
    for (const planned_field& field : mode_.fragments())
        report.fields.push_back({field.name, time_of(field.first_chip), time_of(field.end_chip)});
    if (mode_.rif == 0)
        return report;

    report.sts_ok = false;
    report.sts.score = key.score;
    if (auto keyed = key.all ? combiner.estimate(added.at, added.faster_ppm, {}, added.rifs)
                             : std::nullopt) {
        keyed->suppressed = suppression_in(added, mode_.rsf, mode_.rif);
        keyed = sampler.notches().restored_against(std::move(*keyed), channel);
        keyed->distortion_share = channel.distortion_share;
        const sync::first_path keyed_path = toa_->find(*keyed, {});
        report.sts_ok =
            added.has_all(added.rifs, mode_.rif) && toa_->agree(channel, path, *keyed, keyed_path);
        secure_arrival arrival{(keyed_path.tap - path.tap) / sampler.tap_rate_hz(),
                               keyed_path.deviation_taps / sampler.tap_rate_hz(),
                               {}};
        if (*report.sts_ok && mode_.schedule.may_be_secret(link)) {
            const std::vector<float> signs =
                mode_.schedule.candidate(link, key.candidate).signs(mode_.rif * mode_.rif_pulses());
            const auto probe = [&](std::span<const sample> filter, std::int64_t first_tap) {
                return sum_rifs(mode_, reader_, added, signs, filter, first_tap);
            };
            const std::optional<double> proved =
                toa_->earliest_proved(channel, path.tap, *keyed, probe, added.cells);
            report.sts_ok = proved.has_value();
            arrival.least_later_s = (proved.value_or(path.tap) - path.tap) / sampler.tap_rate_hz();
        }
        follow_secure_path(report, arrival);
    }
    return report;
}

/// The next packet of a sender may keep to the same milliseconds, but not to the same phase.
std::optional<std::int64_t> packet_decoder::slot_after_gap(const combination& rsfs) const
{
    const std::size_t count = rsfs.rsfs.size() / mode_.rsf;
    for (std::int64_t slot = mode_.rsf; slot > 0; --slot) {
        const std::span fragment = std::span{rsfs.rsfs}.subspan((slot - 1) * count, count);
        if (rsfs.is_missing(std::abs(rsfs.amplitude_of(fragment)),
                            mean_of(fragment, rsfs.at).pulses))
            return slot < mode_.rsf ? std::optional{slot} : std::nullopt;
    }
    return std::nullopt;
}

packet_decoder::reading packet_decoder::read(packet_guess guess, bool is_mirrored,
                                             const link_state& link)
{
    samples_.is_mirrored = is_mirrored;
    guess.at.ppm = is_mirrored ? -guess.at.ppm : guess.at.ppm;
    packet_combiner combiner{mode_, reader_, guess};
    const std::optional<combination> rsfs = mode_.rsf > 0 ? combiner.combine_rsfs() : std::nullopt;
    const key_verdict key =
        mode_.rif > 0 ? try_keys(mode_, reader_, combiner, rsfs, link) : key_verdict{};
    const std::optional<combination>& added = key.all ? key.all : rsfs;
    // Another code is diffuse.
    if (!added || (!guess.is_hint && (added->channel.is_diffuse() || added->is_tone())))
        return {};
    reading found{.key = key.all ? std::optional{key.candidate} : std::nullopt,
                  .pulse_energy = added->channel.filter.pulse_energy};
    if (combiner.has_whole_rsfs(*added)) {
        found.result.report = report_of(combiner, *added, key, link);
        found.is_beyond_doubt = found.result.report->sts_ok != false && combiner.adds_up(*added);
        return found;
    }
    found.result.is_cut = true;
    const bool has_moved = combiner.guess().at.anchor.whole != guess.at.anchor.whole;
    if (guess.earlier_slots > 0 && !has_moved)
        found.result.resumes_at_slot = slot_after_gap(*added);
    return found;
}

bool packet_decoder::reading::beats(const reading& other) const
{
    constexpr double clearly_more = 1.1;
    if (key.has_value() != other.key.has_value())
        return key.has_value();
    return pulse_energy > clearly_more * other.pulse_energy;
}

packet_decoder::outcome packet_decoder::decode(packet_samples& packet, link_state& link)
{
    samples_.source = &packet.kept();
    reading best = read(packet.guess(), /*is_mirrored=*/false, link);
    // In a mirrored spectrum the carrier says the opposite of the clock, so fragments slide apart.
    if (!best.is_beyond_doubt && !packet.guess().is_hint)
        if (reading other = read(packet.guess(), /*is_mirrored=*/true, link); other.beats(best))
            best = std::move(other);
    const sts_measurement place =
        best.key ? mode_.schedule.accept(link, *best.key) : sts_measurement{};
    if (best.result.report) {
        best.result.report->sts.frame = place.frame;
        best.result.report->sts.slot = place.slot;
    }
    return std::move(best.result);
}

} // namespace gr::uwbphy::phy::mms
