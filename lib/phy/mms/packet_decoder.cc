#include "phy/mms/packet_decoder.h"

#include "core/units.h"
#include "dsp/vector_ops.h"
#include "phy/frame_decoder.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace gr::uwbphy::phy::mms {
namespace {

/// The edges are sought so many symbols around the guess.
constexpr std::int64_t edge_symbols = 6;
constexpr std::int64_t silence_chips = 2048;
/// A signal that is strong enough is found this far from the hinted clock too.
constexpr double utmost_ppm = 0.5;
constexpr int refining_parts = 4;

pieces joined(std::span<const piece> first, std::span<const piece> second)
{
    pieces all(first.begin(), first.end());
    all.insert(all.end(), second.begin(), second.end());
    return all;
}

} // namespace

packet_decoder::packet_decoder(const mms_mode& mode, double sample_rate_hz)
    : mode_(mode),
      reader_(samples_, mode, sample_rate_hz),
      path_finder_(*mode.symbol.pulse, reader_.sampler())
{
}

void packet_decoder::begin(const packet_guess& guess, std::int64_t oldest_sample)
{
    guess_ = guess;
    oldest_sample_ = oldest_sample;
    samples_.clear();
}

std::int64_t packet_decoder::margin_chips(double start_doubt_chips) const
{
    return ceil_to_int(start_doubt_chips) + (edge_symbols + 2) * mode_.symbol.period_chips() +
           silence_chips;
}

std::int64_t packet_decoder::margin_samples(double start_doubt_chips) const
{
    const sync::sender_clock::rates& rates = reader_.sampler().nominal_rates();
    return ceil_to_int(static_cast<double>(margin_chips(start_doubt_chips)) * rates.sample_rate_hz /
                       rates.chip_rate_hz);
}

std::int64_t packet_decoder::slot_sample(std::int64_t slot) const
{
    return guess_->at.time_of(static_cast<double>(slot * slot_chips)).whole;
}

std::int64_t packet_decoder::first_needed_sample() const
{
    return std::max(slot_sample(std::ssize(samples_) - guess_->earlier_slots) -
                        margin_samples(guess_->start_doubt_chips),
                    oldest_sample_);
}

std::int64_t packet_decoder::last_sample() const
{
    return guess_->at
        .time_of(
            static_cast<double>((mode_.slots() - 1) * slot_chips + mode_.longest_fragment_chips()))
        .whole;
}

bool packet_decoder::collect(dsp::sample_window& stream)
{
    for (std::int64_t slot = std::ssize(samples_) - guess_->earlier_slots; slot < mode_.slots();
         ++slot) {
        const std::int64_t end =
            guess_->at
                .time_of(static_cast<double>(slot * slot_chips + mode_.longest_fragment_chips()))
                .whole +
            margin_samples(guess_->start_doubt_chips);
        if (!stream.covers(end))
            return false;
        const std::int64_t first = first_needed_sample();
        samples_.keep(first,
                      first < end ? stream.read(first, end - first) : std::span<const sample>{});
    }
    return true;
}

/// Without signs, only the RSFs.
void packet_decoder::read_fragments(const alignment& at, std::span<const float> signs, int parts,
                                    std::int64_t zero_tap, pieces& rsfs, pieces& rifs)
{
    for (int n = 0; n < mode_.rsf; ++n)
        reader_.read_rsf(at, n * slot_chips, parts, zero_tap, rsfs);
    for (int n = 0; n < mode_.rif && !signs.empty(); ++n)
        reader_.read_rif(at, mode_.rif_start(n),
                         signs.subspan(n * mode_.rif_pulses(), mode_.rif_pulses()), parts,
                         {reader_.period_taps(), zero_tap}, rifs);
}

std::optional<sync::channel_estimate> packet_decoder::estimate(const alignment& at,
                                                               double faster_ppm,
                                                               std::span<const piece> rsfs,
                                                               std::span<const piece> rifs) const
{
    const int taps_per_chip = reader_.sampler().taps_per_chip();
    const std::int64_t zero_tap = reader_.period_taps() / 4;
    pieces kinds;
    for (const std::span<const piece> parts : {rsfs, rifs}) {
        if (parts.empty())
            continue;
        kinds.push_back(mean_of(parts, at, faster_ppm));
        if (parts.data() == rsfs.data())
            remove_side_lobes(kinds.back().response, zero_tap, mode_.symbol.symbol, taps_per_chip);
        dsp::scale(kinds.back().response, kinds.back().pulses);
    }
    piece mean = mean_of(kinds, at);

    // A RIF's random side lobes act as more noise; they are in phase with their path, hence the
    // factor.
    constexpr double best_ep_n0 = 1e6;
    const double energy =
        std::max(dsp::energy(mean.response) -
                     static_cast<double>(mean.response.size()) * noise_.per_tap / mean.pulses,
                 0.0);
    const double density = std::max(noise_.density, energy / best_ep_n0);
    const double own_noise = rifs.empty() ? 0 : energy * kinds.back().pulses / mean.pulses;
    const double tap_noise =
        (std::max(noise_.per_tap, energy / best_ep_n0) + own_noise / pulse_spacing_chips) /
        mean.pulses;
    sync::matched_filter filter{mean.response, zero_tap, taps_per_chip, tap_noise, density};
    if (filter.pulse_energy == 0)
        return std::nullopt;
    const double pulses_per_tap =
        rsfs.empty()
            ? 1.0 / static_cast<double>(pulse_spacing_chips * taps_per_chip)
            : kinds[0].pulses / static_cast<double>(mode_.rsf * mode_.rsf_chips() * taps_per_chip);
    return sync::channel_estimate{std::move(mean.response),
                                  zero_tap,
                                  tap_noise,
                                  (density + 2 * own_noise) / mean.pulses,
                                  density,
                                  pulses_per_tap,
                                  std::move(filter)};
}

sample packet_decoder::combination::amplitude_of(std::span<const piece> parts) const
{
    return pulse_in(mean_of(parts, at, faster_ppm), channel.zero_tap, channel.filter).amplitude;
}

std::optional<packet_decoder::combination>
packet_decoder::combine(const alignment& at, clock_doubt doubt, std::span<const float> signs)
{
    const std::int64_t taps = reader_.period_taps();
    pieces rsfs;
    pieces rifs;
    read_fragments(at, signs, parts_for(at, mode_.longest_fragment_chips(), doubt.utmost_ppm),
                   taps / 2, rsfs, rifs);
    const std::optional<found_alignment> found =
        search_clock(joined(rsfs, rifs), {taps, taps / 2}, at, doubt, reader_, noise_.density);
    if (!found)
        return std::nullopt;

    std::optional<combination> added = refine(found->at, signs, found->cells);
    if (const double faster_ppm = added ? alias_ppm(*added, at.ppm, doubt) : 0; faster_ppm != 0) {
        alignment other = added->best();
        other.ppm += faster_ppm;
        added = refine(other, signs, found->cells);
    }
    return added;
}

/// Fragments a millisecond apart add up as well if the carrier turns whole cycles more between
/// them. How they slide, and how they turn within themselves, tells those clocks apart. RSFs are
/// not held against RIFs, or else an early copy of them would pass for a slower clock.
double packet_decoder::alias_ppm(const combination& added, double guessed_ppm,
                                 clock_doubt doubt) const
{
    constexpr double unlikely_nats = 8;
    const alignment& at = added.at;
    double slope = 0;
    double bend = 0; // the likelihood of a further offset x is slope x − bend x² / 2
    std::vector<double> middle_chips;
    for (const bool are_rifs : {false, true}) {
        const std::span<const piece> parts = are_rifs ? added.rifs : added.rsfs;
        if (parts.empty())
            continue;
        const sync::channel_estimate channel =
            (are_rifs ? estimate(at, added.faster_ppm, {}, parts)
                      : estimate(at, added.faster_ppm, parts, {}))
                .value_or(added.channel);
        const sync::matched_filter& filter = channel.filter;
        for (std::size_t n = 0; n < parts.size(); ++n) {
            if (n % refining_parts == 0)
                middle_chips.push_back(middle_chip_of(parts.subspan(n, refining_parts)));
            const sync::soft_pulse seen =
                pulse_in(mean_of({&parts[n], 1}, at, added.faster_ppm), channel.zero_tap, filter);
            const double weight = 2 / filter.amplitude_variance(parts[n].pulses);
            const double rad_per_ppm =
                at.rad_per_ppm(parts[n].middle_chip) - at.rad_per_ppm(middle_chips.back());
            const double chips_per_ppm = -per_ppm * (parts[n].middle_chip - middle_chip_of(parts));
            const double lateness = seen.lateness - added.faster_ppm * chips_per_ppm;
            slope += weight * (rad_per_ppm * seen.amplitude.imag() +
                               chips_per_ppm * lateness / filter.delay_per_phase);
            bend += weight * (square(rad_per_ppm) + square(chips_per_ppm) / filter.delay_per_phase);
        }
    }
    if (middle_chips.size() < 2)
        return 0;
    const double step_ppm =
        two_pi /
        at.rad_per_ppm(at.anchor_chip +
                       (middle_chips.size() == 2 ? middle_chips[1] - middle_chips[0] : slot_chips));
    const auto nats_of = [&](double ppm) {
        const bool is_likely = std::abs(added.best().ppm + ppm - guessed_ppm) <= doubt.likely_ppm;
        return slope * ppm - bend * square(ppm) / 2 - (is_likely ? 0 : unlikely_nats);
    };
    double best_ppm = 0;
    const std::int64_t steps = ceil_to_int(2 * doubt.utmost_ppm / step_ppm);
    for (std::int64_t step = -steps; step <= steps; ++step)
        if (const double ppm = static_cast<double>(step) * step_ppm;
            nats_of(ppm) > nats_of(best_ppm))
            best_ppm = ppm;
    return best_ppm;
}

std::optional<packet_decoder::combination>
packet_decoder::refine(const alignment& at, std::span<const float> signs, double cells)
{
    pieces rsfs;
    pieces rifs;
    read_fragments(at, signs, refining_parts, reader_.period_taps() / 4, rsfs, rifs);
    std::optional<sync::channel_estimate> channel = estimate(at, 0, rsfs, rifs);
    if (!channel)
        return std::nullopt;
    combination added{at, std::move(rsfs), std::move(rifs), 0, std::move(*channel), cells};

    // Newton's steps to the clock at which the pieces add up best. What is left slides none by
    // much.
    constexpr int rounds = 2;
    for (int round = 0; round < rounds; ++round) {
        double slope = 0;
        double bend = 0;
        for (const piece& part : joined(added.rsfs, added.rifs)) {
            const double rad_per_ppm = added.at.rad_per_ppm(part.middle_chip);
            slope += part.pulses * rad_per_ppm * added.amplitude_of({&part, 1}).imag();
            bend += part.pulses * square(rad_per_ppm);
        }
        added.faster_ppm += slope / bend;
        if (!(channel = estimate(added.at, added.faster_ppm, added.rsfs, added.rifs)))
            return std::nullopt;
        added.channel = std::move(*channel);
    }
    return added;
}

std::int64_t packet_decoder::slots_too_late(const combination& rsfs)
{
    const std::int64_t last_parts = std::ssize(rsfs.rsfs) / mode_.rsf;
    std::int64_t best = 0;
    double gain = 0;
    double best_gain = 0;
    for (std::int64_t slots = 1; slots <= guess_->earlier_slots; ++slots) {
        pieces earlier;
        reader_.read_rsf(rsfs.at, -slots * slot_chips, refining_parts, rsfs.channel.zero_tap,
                         earlier);
        const std::span last =
            std::span{rsfs.rsfs}.subspan((mode_.rsf - slots) * last_parts, last_parts);
        gain += rsfs.amplitude_of(earlier).real() - rsfs.amplitude_of(last).real();
        if (gain > best_gain) {
            best_gain = gain;
            best = slots;
        }
    }
    return best;
}

std::int64_t packet_decoder::symbols_too_early(const combination& rsfs)
{
    constexpr double unlikely_nats = 10;
    const std::int64_t period = mode_.symbol.period_chips();
    const alignment best = rsfs.best();
    const auto nats_of = [&](std::int64_t symbol) { // that it was sent, in all fragments together
        std::vector<std::int64_t> first_chips(mode_.rsf);
        for (std::int64_t n = 0; n < mode_.rsf; ++n)
            first_chips[n] = n * slot_chips + symbol * period;
        piece read = reader_.read_symbols(best, first_chips, rsfs.channel.zero_tap);
        read.middle_chip = best.anchor_chip; // it needs no turning
        return 2 * rsfs.amplitude_of({&read, 1}).real() /
               rsfs.channel.filter.amplitude_variance(read.pulses);
    };
    const sample_time guessed = guess_->at.time_of(0);
    const double off_chips = static_cast<double>(best.time_of(0).whole - guessed.whole) /
                             best.clock().samples_per_chip();
    const auto prior_of = [&](std::int64_t shift) {
        return std::abs(off_chips + static_cast<double>(shift * period)) > guess_->start_doubt_chips
                   ? -unlikely_nats
                   : 0;
    };
    std::int64_t best_shift = 0;
    double best_nats = prior_of(0);
    for (const std::int64_t way : {-1, 1}) {
        double nats = 0;
        for (std::int64_t shift = way; std::abs(shift) <= edge_symbols && nats > -4 * unlikely_nats;
             shift += way) {
            const std::int64_t symbol = way > 0 ? shift - 1 : shift;
            nats += static_cast<double>(way) * (nats_of(symbol + mode_.msr) - nats_of(symbol));
            if (nats + prior_of(shift) > best_nats) {
                best_nats = nats + prior_of(shift);
                best_shift = shift;
            }
        }
    }
    return best_shift;
}

std::optional<packet_decoder::combination> packet_decoder::combine_rsfs()
{
    const clock_doubt doubt{guess_->ppm_doubt, std::max(guess_->ppm_doubt, utmost_ppm)};
    std::optional<combination> added = combine(guess_->at, doubt, {});
    if (const std::int64_t slots = added ? slots_too_late(*added) : 0; slots != 0) {
        guess_->at = guess_->at.later_by(static_cast<double>(-slots * slot_chips));
        added = combine(guess_->at, doubt, {});
    }
    if (const std::int64_t symbols = added ? symbols_too_early(*added) : 0; symbols != 0)
        added = combine(
            added->best().later_by(static_cast<double>(symbols * mode_.symbol.period_chips())),
            doubt, {});
    return added;
}

/// By the start of the first RIF alone, which the clock's error cannot turn by much.
std::int64_t packet_decoder::likeliest_key(const combination& rsfs, const link_state& link)
{
    const sync::matched_filter& filter = rsfs.channel.filter;
    std::vector<sample> pulses = reader_.filter_rif(rsfs.best(), mode_.rif_start(0),
                                                    filter.amplitude_taps, filter.first_tap);
    constexpr std::size_t most_pulses = 8192;
    pulses.resize(std::min(pulses.size(), most_pulses));
    std::vector<double> sizes(mode_.schedule.candidates(link));
    for (std::int64_t n = 0; n < std::ssize(sizes); ++n)
        sizes[n] = std::abs(std::inner_product(
            pulses.begin(), pulses.end(),
            mode_.schedule.candidate(link, n).signs(pulses.size()).begin(), sample{}));
    return std::max_element(sizes.begin(), sizes.end()) - sizes.begin();
}

/// The filter must not depend on the key: it comes from the RSFs, or else it is the pulse alone.
double packet_decoder::key_score(const combination& all, bool has_rsfs,
                                 std::span<const float> signs)
{
    const std::optional<sync::channel_estimate> channel =
        has_rsfs ? estimate(all.at, all.faster_ppm, all.rsfs, {}) : std::nullopt;
    std::complex<double> sum;
    std::complex<double> sum_of_squares;
    double energy = 0;
    for (int n = 0; n < mode_.rif; ++n) {
        for (const sample pulse :
             reader_.filter_rif(all.best(), mode_.rif_start(n),
                                channel ? channel->filter.amplitude_taps : reader_.pulse().taps,
                                channel ? channel->filter.first_tap : -reader_.pulse().peak_tap)) {
            sum += pulse * signs.front();
            sum_of_squares += pulse * pulse;
            energy += std::norm(pulse);
            signs = signs.subspan(1);
        }
    }
    const double energy_in_phase =
        (energy + (sum_of_squares * std::polar(1.0, -2 * std::arg(sum))).real()) / 2;
    return energy_in_phase > 0 ? std::abs(sum) / std::sqrt(energy_in_phase) : 0;
}

packet_decoder::key_verdict packet_decoder::try_keys(const std::optional<combination>& rsfs,
                                                     link_state& link)
{
    constexpr double false_acceptance = 1e-9;
    constexpr double finer_cells =
        1024; // the clock, the delay and the phase are refined within a cell
    const std::int64_t keys = mode_.schedule.candidates(link);
    std::vector<std::int64_t> tries(std::min<std::int64_t>(keys, rsfs ? 1 : most_blind_keys));
    std::iota(tries.begin(), tries.end(), 0);
    if (const std::int64_t likeliest = rsfs && keys > 1 ? likeliest_key(*rsfs, link) : 0;
        likeliest != 0)
        tries.insert(tries.begin(), likeliest);

    // The RSFs know the clock as well as their span allows, and one alone hardly better than a
    // hint.
    const double likely_ppm =
        rsfs && mode_.rsf > 1 ? std::min(guess_->ppm_doubt, 0.03) : guess_->ppm_doubt;
    const alignment at = rsfs ? alignment{guess_->at.rates, rsfs->at.anchor_chip, rsfs->at.anchor,
                                          mode_.rsf > 1 ? rsfs->best().ppm : guess_->at.ppm}
                              : guess_->at;
    key_verdict verdict;
    for (const std::int64_t index : tries) {
        const std::vector<float> signs =
            mode_.schedule.candidate(link, index).signs(mode_.rif * mode_.rif_pulses());
        std::optional<combination> all =
            combine(at, {likely_ppm, std::max(likely_ppm, utmost_ppm)}, signs);
        const double score = all ? key_score(*all, rsfs.has_value(), signs) : 0;
        verdict.score = std::max(verdict.score, score);
        if (all && square(score) > 2 * std::log(all->cells * finer_cells *
                                                static_cast<double>(keys) / false_acceptance))
            return {std::move(all), score, mode_.schedule.accept(link, index)};
    }
    return verdict;
}

bool packet_decoder::are_all_there(const combination& added, const pieces& parts, int fragments)
{
    constexpr double least_amplitude = 0.3;
    constexpr double clear_deviations = 4.5;
    for (int n = 0; n < fragments; ++n) {
        const std::size_t count = parts.size() / fragments;
        const std::span fragment = std::span{parts}.subspan(n * count, count);
        const double amplitude = added.amplitude_of(fragment).real();
        const double deviation = std::sqrt(
            added.channel.filter.amplitude_variance(mean_of(fragment, added.at).pulses) / 2);
        if (amplitude < least_amplitude && 1 - amplitude > clear_deviations * deviation)
            return false;
    }
    return true;
}

frame_report packet_decoder::report_of(const combination& added, const key_verdict& key) const
{
    const sync::frame_sampler& sampler = reader_.sampler();
    const sync::first_path path = path_finder_.find(added.channel);
    const sync::sender_clock clock =
        added.best().later_by(path.tap / sampler.taps_per_chip()).clock();
    const auto time_of = [&](std::int64_t chip) {
        return clock.time_of(static_cast<double>(chip));
    };
    frame_report report = channel_report(added.channel, path, sampler);
    for (const std::int64_t chip : mode_.rmarker_chips())
        report.rmarkers.push_back(time_of(chip));
    report.rmarker = report.rmarkers.front();
    report.clock_ppm = added.best().ppm;
    report.cfo_hz = report.clock_ppm * per_ppm * mode_.symbol.carrier_hz;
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
    report.sts.push_back({"sts_score", std::round(10 * key.score) / 10});
    if (key.frame_number)
        report.sts.push_back({"sts_frame", *key.frame_number});
    if (const auto keyed =
            key.all ? estimate(added.at, added.faster_ppm, {}, added.rifs) : std::nullopt) {
        const sync::first_path keyed_path = path_finder_.find(*keyed);
        report.sts_ok = are_all_there(added, added.rifs, mode_.rif) &&
                        path_finder_.agree(added.channel, path, *keyed, keyed_path);
        follow_secure_path(report, (keyed_path.tap - path.tap) / sampler.tap_rate_hz(),
                           keyed_path.deviation_taps / sampler.tap_rate_hz());
    }
    return report;
}

/// A guess that is far off has signal on one side, so then the quieter side is the true one.
noise_level packet_decoder::noise_beside_fragments()
{
    constexpr std::size_t most_fragments = 4;
    constexpr double chance_ratio = 1.5;
    const std::int64_t period = mode_.symbol.period_chips();
    const std::int64_t guard =
        period + std::min(ceil_to_int(guess_->start_doubt_chips), 2 * period);
    std::array<std::vector<std::int64_t>, 2> silences;
    for (const planned_field& field : mode_.fragments()) {
        if (silences[0].size() == most_fragments)
            break;
        silences[0].push_back(field.first_chip - guard - silence_chips);
        silences[1].push_back(field.end_chip + guard);
    }
    noise_level quieter = reader_.measure_noise(guess_->at, silences[0], silence_chips);
    noise_level louder = reader_.measure_noise(guess_->at, silences[1], silence_chips);
    if (quieter.density > louder.density)
        std::swap(quieter, louder);
    if (louder.density > chance_ratio * quieter.density)
        return quieter.density > 0 ? quieter : louder;
    return {(quieter.per_tap + louder.per_tap) / 2, (quieter.density + louder.density) / 2};
}

packet_decoder::outcome packet_decoder::conclude(link_state& link)
{
    noise_ = noise_beside_fragments();
    const std::optional<combination> rsfs = mode_.rsf > 0 ? combine_rsfs() : std::nullopt;
    const key_verdict key = mode_.rif > 0 ? try_keys(rsfs, link) : key_verdict{};
    const std::optional<combination>& added = key.all ? key.all : rsfs;
    if (!added)
        return {};
    if (!are_all_there(*added, added->rsfs, mode_.rsf))
        return {.is_cut = true};
    return {report_of(*added, key)};
}

} // namespace gr::uwbphy::phy::mms
