#include "phy/hrp/sts_reader.h"

#include "core/units.h"
#include "dsp/vector_ops.h"
#include "sync/despreader.h"

#include <algorithm>
#include <numeric>

namespace gr::uwbphy::phy::hrp {
namespace {

double threshold_for(std::int64_t keys)
{
    return std::sqrt(2 * std::log(static_cast<double>(keys) / sts_reader::false_acceptance));
}

} // namespace

bool ideal_receiver_validates(const sts_mode& mode, double ep_n0_db, random_source& random)
{
    const double variance = 1 / (2 * power_from_db(ep_n0_db));
    const double sum =
        std::sqrt(static_cast<double>(mode.pulses())) + random.normal(std::sqrt(variance));
    return sum / std::sqrt(1 + variance) > threshold_for(1);
}

sts_reader::sts_reader(const sts_mode& mode, const sync::acquisition& acquired, int taps_per_chip,
                       sync::burst_reader reader, std::int64_t first_chip)
    : mode_(mode),
      acquired_(acquired),
      taps_per_chip_(taps_per_chip),
      reader_(std::move(reader)),
      first_chip_(first_chip)
{
    reader_.use_equaliser(std::nullopt);
}

std::int64_t sts_reader::chip() const
{
    const auto segment = static_cast<int>(amplitudes_.size() / mode_.segment_pulses());
    const auto pulse = static_cast<std::int64_t>(amplitudes_.size() % mode_.segment_pulses());
    return first_chip_ + mode_.segment_start(segment) + pulse * mode_.spacing_chips;
}

bool sts_reader::read()
{
    constexpr std::size_t stretch_pulses = 1024;
    constexpr double echo_variance = 0.1; // chosen
    const sync::channel_estimate& channel = acquired_.channel;
    while (amplitudes_.size() < mode_.pulses()) {
        const std::size_t done = amplitudes_.size() % mode_.segment_pulses();
        const std::size_t pulses = std::min(stretch_pulses, mode_.segment_pulses() - done);
        const std::int64_t start = chip();
        const std::int64_t end = start + static_cast<std::int64_t>(pulses) * mode_.spacing_chips;
        if (!reader_.begin_stretch(start, end))
            return false;

        const double variance = reader_.filter().pulse_variance + echo_variance;
        highest_variance_ = std::max(highest_variance_, reader_.filter().pulse_variance);
        suppressed_.mix_in(reader_.suppression(),
                           static_cast<double>(pulses) /
                               static_cast<double>(amplitudes_.size() + pulses));
        if (done == 0)
            taps_.emplace_back().reserve(mode_.segment_chips * taps_per_chip_ + channel.end_tap());
        volk::vector<sample>& taps = taps_.back();
        const std::int64_t kept = std::ssize(taps);
        const std::int64_t segment_tap =
            (start - static_cast<std::int64_t>(done) * mode_.spacing_chips) * taps_per_chip_;
        taps.resize(end * taps_per_chip_ - segment_tap + channel.end_tap());
        reader_.read_taps(segment_tap - channel.zero_tap + kept, std::span{taps}.subspan(kept));
        reader_.lend_taps(segment_tap - channel.zero_tap, taps);
        const std::int64_t middle = (start + end) / 2;
        read_times_.emplace_back(
            middle, reader_.clock().time_of(static_cast<double>(acquired_.rmarker_chip + middle)));

        std::vector<sample> train(pulses);
        reader_.read_train(start, mode_.spacing_chips, train);
        reader_.track_train(start, mode_.spacing_chips, train, variance);
        keep_amplitudes(train, variance);
    }
    return true;
}

void sts_reader::keep_amplitudes(std::span<const sample> train, double variance)
{
    amplitudes_.resize(amplitudes_.size() + train.size());
    weighted_.resize(amplitudes_.size());
    const std::span along = std::span{amplitudes_}.last(train.size());
    std::ranges::transform(train, along.begin(), [](sample each) { return each.real(); });
    std::ranges::transform(
        along, std::span{weighted_}.last(train.size()).begin(),
        [weight = static_cast<float>(1 / variance)](float each) { return each * weight; });
    const double power = dsp::correlate(along.data(), along);
    const double crossing = std::max(dsp::energy(train) - power, 0.0);
    excess_power_ += power - crossing;
    crossing_power_ += crossing;
}

bool sts_reader::seems_present() const
{
    // HPRF data fill half of the same places, so more than half is asked for. Both are chosen.
    constexpr double least_share = 0.62;
    constexpr double least_deviations = 3;
    const auto pulses = static_cast<double>(amplitudes_.size());
    const double deviation = 2 * crossing_power_ / std::sqrt(pulses);
    if (!(excess_power_ > std::max(least_share * pulses, least_deviations * deviation)))
        return false;

    // The next frame's preamble can fill them too, but it repeats.
    constexpr double repeating_score = 5; // a true STS gets there with Q(5) = 3e-7
    const std::int64_t period_chips = std::ssize(acquired_.channel.response) / taps_per_chip_;
    const auto lag =
        static_cast<std::size_t>(std::lcm(period_chips, mode_.spacing_chips) / mode_.spacing_chips);
    const std::span later = std::span{amplitudes_}.subspan(std::min(lag, amplitudes_.size()));
    const double energy = dsp::correlate(amplitudes_.data(), amplitudes_);
    return dsp::correlate(amplitudes_.data(), later) < repeating_score * energy / std::sqrt(pulses);
}

std::optional<bool> sts_reader::is_followed() const
{
    // Every header, and a longer STS, has at least 64 pulses in these chips at the 64 MHz PRF.
    constexpr std::int64_t chips = sts_mode::unit_chips;
    constexpr double least_pulses = 3;
    constexpr double least_deviations = 6;
    sync::burst_reader after = reader_;
    if (!after.begin_stretch(end_chip(), end_chip() + chips))
        return std::nullopt;
    std::array<sample, chips> amplitudes;
    after.read_train(end_chip(), 1, amplitudes);
    double power = 0;
    for (const sample each : amplitudes)
        power += square(each.real());
    const double noise = after.filter().pulse_variance / 2;
    return power - noise * chips >
           std::max(least_pulses, least_deviations * noise * std::sqrt(2.0 * chips));
}

double sts_reader::score_of(std::span<const float> signs) const
{
    const std::span received = std::span{weighted_}.first(signs.size());
    const double energy = dsp::correlate(received.data(), received);
    return energy > 0 ? dsp::correlate(received.data(), signs) / std::sqrt(energy) : 0;
}

sts_verdict sts_reader::check(link_state& link) const
{
    const std::int64_t candidates = mode_.schedule.candidates(link);
    sts_verdict best;
    for (std::int64_t n = 0; n < candidates; ++n) {
        sts_verdict verdict = check(mode_.schedule.candidate(link, n), link, candidates);
        if (verdict.matches) {
            verdict.place_in_schedule = mode_.schedule.accept(link, n);
            return verdict;
        }
        best.score = n == 0 ? verdict.score : std::max(best.score, verdict.score);
    }
    return best;
}

sts_verdict sts_reader::check(const coding::sts_seed& seed, const link_state& link,
                              std::int64_t keys_tried) const
{
    // The first pulses refuse all but Q(2) = 2 % of the wrong keys, which matters with many keys.
    constexpr std::size_t screening_pulses = 4096;
    constexpr double screening_score = 2;
    std::vector<float> signs = seed.signs(std::min(screening_pulses, mode_.pulses()));
    sts_verdict verdict{.score = score_of(signs)};
    if (verdict.score >= screening_score && signs.size() < mode_.pulses())
        verdict.score = score_of(signs = seed.signs(mode_.pulses()));
    verdict.matches = verdict.score > threshold_for(keys_tried);
    if (!verdict.matches)
        return verdict;
    verdict.is_whole = fills_field(signs);
    const sync::channel_estimate own = response_to(signs);
    verdict.path = acquired_.toa->find(own, {});
    verdict.read_times = read_times_;
    verdict.valid = verdict.is_whole &&
                    acquired_.toa->agree(acquired_.channel, acquired_.path, own, verdict.path);
    if (verdict.valid && mode_.schedule.may_be_secret(link)) {
        verdict.proved_tap = acquired_.toa->earliest_proved(
            acquired_.channel, acquired_.path.tap, own,
            [&](auto filter, std::int64_t first_tap) { return probe(signs, filter, first_tap); },
            1);
        verdict.valid = verdict.proved_tap.has_value();
    }
    return verdict;
}

sync::keyed_sums sts_reader::probe(std::span<const float> signs, std::span<const sample> filter,
                                   std::int64_t first_tap) const
{
    sync::keyed_sums sums;
    const std::int64_t step_taps = mode_.spacing_chips * taps_per_chip_;
    for (const std::span<const sample> taps : taps_) {
        std::int64_t first = acquired_.channel.zero_tap + first_tap;
        for (std::size_t pulse = 0;
             pulse < mode_.segment_pulses() && first + std::ssize(filter) <= std::ssize(taps);
             ++pulse, first += step_taps)
            sums.add(dsp::correlate(&taps[first], filter), signs[pulse]);
        signs = signs.subspan(mode_.segment_pulses());
    }
    return sums;
}

bool sts_reader::fills_field(std::span<const float> signs) const
{
    constexpr std::size_t parts = 8;
    constexpr double least_share = 0.3;
    constexpr double clear_deviations = 7; // of one part's mean; this is the widest of 28 gaps
    const std::size_t size = signs.size() / parts;
    std::array<double, parts> means{};
    for (std::size_t part = 0; part < parts; ++part)
        means[part] = dsp::correlate(&amplitudes_[part * size], signs.subspan(part * size, size)) /
                      static_cast<double>(size);
    const auto [weakest, strongest] = std::minmax_element(means.begin(), means.end());
    const double deviation = std::sqrt(highest_variance_ / static_cast<double>(2 * size));
    return *weakest > least_share * *strongest ||
           *strongest - *weakest < clear_deviations * deviation;
}

/// A random sequence's autocorrelation is not perfect, but it is known, and small enough to
/// subtract.
void sts_reader::remove_side_lobes(std::span<sample> response, std::span<const float> signs) const
{
    const std::vector<sample> seen(response.begin(), response.end());
    const std::size_t segment_pulses = mode_.segment_pulses();
    const auto step_taps = static_cast<std::size_t>(mode_.spacing_chips) * taps_per_chip_;
    for (std::size_t lag = 1; lag < segment_pulses && lag * step_taps < seen.size(); ++lag) {
        double sum = 0;
        for (std::size_t first = 0; first < signs.size(); first += segment_pulses)
            sum += dsp::correlate(&signs[first + lag], signs.subspan(first, segment_pulses - lag));
        const auto lobe = static_cast<float>(sum / static_cast<double>(signs.size()));
        const std::size_t shift = lag * step_taps;
        kernels::add_scaled(seen.data(), -lobe, response.subspan(shift));
        kernels::add_scaled(&seen[shift], -lobe, response.first(seen.size() - shift));
    }
}

sync::channel_estimate sts_reader::response_to(std::span<const float> signs) const
{
    sync::channel_estimate own = acquired_.channel;
    dsp::zero(own.response);
    const std::span<const float> all_signs = signs;
    const auto pulses = static_cast<float>(signs.size());
    const std::size_t step_taps = mode_.spacing_chips * taps_per_chip_;
    double power = 0;
    for (const std::span<const sample> taps : taps_) {
        sync::despread_train(taps.data(), signs.first(mode_.segment_pulses()), step_taps,
                             1 / pulses, std::span{own.response}.first(own.end_tap()));
        signs = signs.subspan(mode_.segment_pulses());
        power += dsp::mean_power(taps) / static_cast<double>(taps_.size());
    }
    remove_side_lobes(std::span{own.response}.first(own.end_tap()), all_signs);
    // Those of echoes beyond the response stay, and act as more noise.
    constexpr double share_beyond = 0.05; // chosen
    const double energy = dsp::energy(own.response);
    // What else lies over the field may be pulses, which fill half of the taps' band.
    const double other_power =
        std::max(power - energy / static_cast<double>(mode_.spacing_chips * taps_per_chip_), 0.0);
    own.tap_noise = (other_power + share_beyond * energy / 2) / pulses;
    own.band_noise =
        (std::max(own.noise_density, 2 * other_power - own.noise_density) + share_beyond * energy) /
        pulses;
    own.suppressed = suppressed_;
    return reader_.notches().restored_against(std::move(own), acquired_.channel);
}

} // namespace gr::uwbphy::phy::hrp
