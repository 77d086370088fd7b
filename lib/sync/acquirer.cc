#include "sync/acquirer.h"

#include "core/units.h"

#include <algorithm>

namespace gr::uwbphy::sync {
namespace {

/// No device sends more than 4096; an endless preamble is a test signal.
constexpr std::int64_t longest_walk_symbols = 5000;
/// Symbols to see past the SFD, and to spare at each end of what is read.
constexpr std::int64_t spare_symbols = 4;

std::int64_t estimate_symbols_for(const preamble& wanted, double symbol_samples)
{
    constexpr double most_history_samples = 4e6;
    const std::int64_t affordable = floor_to_int(most_history_samples / symbol_samples);
    return std::min<std::int64_t>(std::clamp(2 * wanted.fewest_symbols, 128, 512),
                                  std::max<std::int64_t>(affordable, 32));
}

} // namespace

acquirer::acquirer(frame_sampler& sampler, const preamble& wanted, const preamble_search& search)
    : sampler_(sampler),
      wanted_(wanted),
      cfo_deviation_hz_(search.cfo_spacing_hz() / 3),
      symbol_samples_(static_cast<double>(wanted.period_chips()) *
                      sampler.nominal_rates().sample_rate_hz / wanted.chip_rate_hz),
      estimate_symbols_(estimate_symbols_for(wanted, symbol_samples_)),
      estimator_(sampler, wanted),
      first_path_(*wanted.pulse, sampler),
      wrap_check_(sampler, wanted)
{
}

std::int64_t acquirer::sfd_doubt_symbols() const
{
    constexpr std::int64_t usual_sfd_symbols = 8;
    return (wanted_.sfd.factors.empty() ? usual_sfd_symbols : std::ssize(wanted_.sfd.factors)) +
           2 * spare_symbols;
}

std::int64_t acquirer::retry_samples() const
{
    return ceil_to_int(
        std::min<double>(wanted_.fewest_symbols, static_cast<double>(estimate_symbols_)) *
        symbol_samples_);
}

std::int64_t acquirer::look_back_samples() const
{
    // The SFD may turn out to start before place(), and its decoder starts from there.
    const std::int64_t symbols = estimate_symbols_ + 2 * sfd_doubt_symbols() + spare_symbols;
    return ceil_to_int(static_cast<double>(symbols) * symbol_samples_);
}

std::int64_t acquirer::sample_of_symbol(std::int64_t symbol) const
{
    return sampler_.first_sample_for(walk_->clock(), symbol * wanted_.period_chips());
}

std::int64_t acquirer::place() const
{
    return walk_ ? sample_of_symbol(walk_->sync_end()) : found_.first_symbol.whole;
}

void acquirer::begin(const detection& found, std::optional<std::int64_t> rmarker_sample)
{
    stated_rmarker_ = rmarker_sample;
    found_ = found;
    walk_.reset();
}

/// As few symbols as give a fair estimate, since the clock's drift is not known yet.
std::int64_t acquirer::seed_symbols() const
{
    constexpr double wanted_snr = 200;
    constexpr double fewest = 8;
    return std::min<std::int64_t>(
        ceil_to_int(std::clamp(wanted_snr / found_.symbol_snr, fewest, 1e3)), found_.symbols);
}

/// Symbol 0 is the first of the seed, which lies in the middle of the detection.
sender_clock acquirer::first_clock(double ppm) const
{
    const std::int64_t skipped = (found_.symbols - seed_symbols()) / 2;
    const auto seed_chips = static_cast<double>(seed_symbols() * wanted_.period_chips());
    // A long seed would not have added up if its chips had drifted far from the guess.
    constexpr double seed_drift_chips = 0.5;
    constexpr double widest_deviation_ppm = 30;
    return {sampler_.nominal_rates(),
            found_.first_symbol + static_cast<double>(skipped) * symbol_samples_,
            {seed_chips / 2, found_.cfo_hz, cfo_deviation_hz_, ppm,
             std::min(seed_drift_chips / seed_chips / per_ppm, widest_deviation_ppm)}};
}

/// Fills the estimator with the seed. The chips drift with the carrier in a real device, not at
/// all behind a mistuned radio, and against it in a mirrored recording.
sender_clock acquirer::plant_seed()
{
    const auto fill = [&](double ppm) {
        estimator_.clear();
        estimator_.add(estimator_.read_symbols(first_clock(ppm), 0, seed_symbols()));
    };
    const auto snr_at = [&](double ppm) {
        fill(ppm);
        const std::optional<channel_estimate> seed = estimator_.estimate();
        return seed ? 1 / seed->filter.pulse_variance : 0;
    };
    constexpr double largest_ppm = 200;
    constexpr double harmless_drift_chips = 0.3;
    const double carrier_ppm =
        std::clamp(found_.cfo_hz / wanted_.carrier_hz / per_ppm, -largest_ppm, largest_ppm);
    const auto seed_chips = static_cast<double>(seed_symbols() * wanted_.period_chips());
    double best_ppm = carrier_ppm;
    if (std::abs(carrier_ppm) * per_ppm * seed_chips > harmless_drift_chips) {
        constexpr double clearly_better = 1.5;
        double snr_to_beat = clearly_better * snr_at(carrier_ppm);
        for (const double ppm : {0.0, -carrier_ppm}) {
            if (const double snr = snr_at(ppm); snr > snr_to_beat) {
                snr_to_beat = snr;
                best_ppm = ppm;
            }
        }
    }
    fill(best_ppm);
    return first_clock(best_ppm);
}

std::optional<acquirer::verdict> acquirer::start_walk()
{
    const sender_clock clock = plant_seed();
    std::optional<channel_estimate> seed = estimator_.estimate();
    if (!seed)
        return verdict::false_alarm;
    if (seed->is_diffuse())
        return verdict::other_code;
    walk_.emplace(estimator_, clock, std::move(seed->filter), wanted_.period_chips(),
                  seed_symbols());
    walk_->walk_back(-estimate_symbols_);
    return std::nullopt;
}

std::optional<acquirer::outcome> acquirer::advance()
{
    const std::int64_t period = wanted_.period_chips();
    if (!walk_) {
        if (!sampler_.covers(first_clock(0), (seed_symbols() + 1) * period))
            return std::nullopt;
        if (const auto refusal = start_walk())
            return outcome{*refusal};
    }
    while (!has_seen_enough() && walk_->next_symbol() < longest_walk_symbols) {
        const std::int64_t end_symbol = walk_->next_symbol() + walk_->group_symbols() + 1;
        if (!sampler_.covers(walk_->clock(), end_symbol * period))
            return std::nullopt;
        walk_->step_forward();
    }
    return conclude();
}

std::int64_t acquirer::stated_sfd_symbol() const
{
    const auto samples = static_cast<double>(*stated_rmarker_ - walk_->clock().time_of(0).whole);
    return std::llround(samples / symbol_samples_) - std::ssize(wanted_.sfd.factors);
}

bool acquirer::has_seen_enough() const
{
    if (stated_rmarker_)
        return walk_->next_symbol() >= stated_sfd_symbol();
    if (!walk_->ended(std::ssize(wanted_.sfd.factors) + spare_symbols))
        return false;
    return !wanted_.sfd.factors.empty() || !walk_->confirmed() || !likeliest_sfd().is_open;
}

sfd_match acquirer::likeliest_sfd() const
{
    if (stated_rmarker_)
        return {&wanted_.sfd, stated_sfd_symbol()};
    const std::int64_t from =
        std::max(walk_->sync_start(), walk_->sync_end() - sfd_doubt_symbols());
    const auto find = wanted_.sfd.factors.empty() ? find_any_sfd : find_sfd;
    sfd_match match = find(wanted_, walk_->amplitudes_from(from), walk_->symbol_variance());
    match.first_symbol += from;
    return match;
}

acquirer::outcome acquirer::conclude()
{
    if (!walk_->confirmed())
        return {verdict::false_alarm};
    const sfd_match match = likeliest_sfd();
    const bool is_wanted =
        match.sfd == &wanted_.sfd || (match.sfd != nullptr && wanted_.sfd.factors.empty());
    std::optional<acquisition> acquired =
        is_wanted ? estimate_again(match.first_symbol, *match.sfd) : std::nullopt;
    // A seed at a frame's edge can be too noisy to show this.
    if (const auto whole = acquired ? std::nullopt : estimator_.estimate();
        acquired ? acquired->channel.is_diffuse() : whole && whole->is_diffuse())
        return {verdict::other_code};
    if (!acquired)
        return {verdict::no_sfd, is_wanted || match.sfd == nullptr ? "" : match.sfd->name};
    return {verdict::acquired, {}, std::move(acquired)};
}

/// The walk's own sum serves where its clock ran nearly as `used` does; other symbols are read
/// anew.
acquirer::measured_group acquirer::add_group_before(std::int64_t end, std::int64_t earliest,
                                                    const sender_clock& used)
{
    const auto period = static_cast<double>(wanted_.period_chips());
    const auto serves = [&](const sync_walk::kept_group& group) {
        constexpr double most_turn_rad = 0.4; // it costs that group 0.06 dB
        constexpr double most_drift_chips = 0.05;
        constexpr double most_shift_chips = 2;
        const double chips = static_cast<double>(group.end - group.first) * period;
        const double chip = static_cast<double>(group.first) * period;
        return group.first >= earliest && group.end <= end &&
               std::abs(group.clock.phase_rad().slope - used.phase_rad().slope) * chips <
                   most_turn_rad &&
               std::abs(group.clock.samples_per_chip() / used.samples_per_chip() - 1) * chips <
                   most_drift_chips &&
               static_cast<double>(
                   std::abs(group.clock.time_of(chip).whole - used.time_of(chip).whole)) <=
                   most_shift_chips * used.samples_per_chip();
    };
    const auto kept = std::find_if(walk_->groups().rbegin(), walk_->groups().rend(), serves);
    const bool is_kept = kept != walk_->groups().rend();
    std::int64_t first = std::max(is_kept ? kept->end : earliest, end - walk_->group_symbols());
    std::span<const sample> sum;
    if (first == end) {
        first = kept->first;
        sum = estimator_.moved(kept->sum, static_cast<double>(first + end) / 2 * period,
                               kept->clock, used);
    } else {
        sum = estimator_.sum_of(estimator_.read_symbols(used, first, end - first));
    }
    estimator_.add_sum(sum, end - first);
    return {first, end, estimator_.measure(sum) * (1 / static_cast<float>(end - first))};
}

std::optional<acquisition> acquirer::estimate_again(std::int64_t sfd_symbol, const delimiter& sfd)
{
    // The first symbol lacks the echoes of one before it.
    const std::int64_t first = std::max(walk_->sync_start() + 1, sfd_symbol - estimate_symbols_);
    const std::int64_t sync_symbols = sfd_symbol - first;
    if (sync_symbols < 2)
        return std::nullopt;
    const auto period = static_cast<double>(wanted_.period_chips());
    const sender_clock used =
        walk_->clock().restarted(static_cast<double>(first + sfd_symbol) / 2 * period);

    estimator_.clear();
    std::vector<measured_group> groups;
    soft_pulse overall{};
    for (std::int64_t end = sfd_symbol; end > first; end = groups.back().first) {
        const measured_group& group = groups.emplace_back(add_group_before(end, first, used));
        overall +=
            group.mean * (static_cast<float>(end - group.first) / static_cast<float>(sync_symbols));
    }
    std::reverse(groups.begin(), groups.end());
    // The last pairs count: a real device's first symbols are not yet steady.
    const std::int64_t noise_symbols = std::min<std::int64_t>(sync_symbols, 6);
    const std::span last = estimator_.read_symbols(used, sfd_symbol - noise_symbols, noise_symbols);
    for (std::int64_t n = 0; n + 1 < noise_symbols; ++n)
        estimator_.measure_noise(estimator_.symbol(last, n), estimator_.symbol(last, n + 1));
    std::optional<channel_estimate> channel = estimator_.estimate(/*goes_on=*/false);
    if (!channel || overall.amplitude == sample{})
        return std::nullopt;

    // The groups were measured with the walk's estimate; the new one lies at their mean.
    const matched_filter& filter = walk_->filter();
    const clock_error offset = filter.error_from(overall, 0, 0);
    sender_clock clock = used;
    for (const auto& [start, end, mean] : groups) {
        if (std::abs(mean.amplitude) < 0.25F)
            continue;
        clock_error error =
            filter.error_from(mean, walk_->symbol_variance() / static_cast<double>(end - start),
                              static_cast<double>(start + end) / 2 * period);
        error.phase_rad = std::remainder(error.phase_rad - offset.phase_rad, two_pi);
        error.delay_chips -= offset.delay_chips;
        clock.correct(error, used);
    }
    const first_path path = first_path_.find(*channel);
    const std::int64_t chips = wanted_.period_chips();
    acquisition acquired{clock,
                         std::move(*channel),
                         walk_->sync_start() * chips,
                         sfd_symbol * chips,
                         (sfd_symbol + std::ssize(sfd.factors)) * chips,
                         sfd_symbol - walk_->sync_start(),
                         path,
                         &first_path_,
                         &sfd};
    acquired.path.likely_blocked = path.likely_blocked || wrap_check_.doubts(acquired, used);
    return acquired;
}

} // namespace gr::uwbphy::sync
