#include "sync/on_off/search.h"

#include "dsp/impulses.h"
#include "dsp/vector_ops.h"
#include "sync/pulse_filter.h"

#include <numeric>

namespace gr::uwbphy::sync {
namespace {

/// Of each window, at each lag and drift.
constexpr double window_false_alarm = 2e-8;

/// As many as the weakest frame needs, and more of a long SYNC field.
int on_off_dwell_symbols(const on_off_preamble& wanted)
{
    constexpr double needed_snr = 90; // chosen: 4 deviations over the threshold
    const std::vector<float> weights = wanted.weights();
    const double symbol_snr = (wanted.from_power ? 0.3 : 0.7) * square(wanted.weakest_ep_n0) /
                              dsp::correlate(weights.data(), weights);
    const auto [fewest, most] = wanted.is_sparse() ? std::pair{2, 16} : std::pair{8, 128};
    const int for_rate = static_cast<int>(std::min(needed_snr / symbol_snr, 1e3));
    return std::min(std::clamp(std::max(for_rate, wanted.fewest_symbols / 8), fewest, most),
                    wanted.fewest_symbols / 2 - 1);
}

} // namespace

on_off_search::on_off_search(const on_off_preamble& wanted, const frame_sampler& sampler,
                             double max_ppm)
    : wanted_(wanted),
      weights_(wanted.weights()),
      dwell_symbols_(on_off_dwell_symbols(wanted)),
      stride_symbols_(
          std::min(wanted.fewest_symbols - dwell_symbols_ - 1, wanted.is_sparse() ? 48 : 192)),
      lags_per_chip_(sampler.taps_per_chip()),
      samples_per_lag_(sampler.nominal_rates().sample_rate_hz / sampler.tap_rate_hz()),
      period_lags_(lags_per_chip_ *
                   (wanted.is_sparse() ? wanted.slot_chips : wanted.period_chips())),
      periods_(dwell_symbols_ * (wanted.is_sparse() ? wanted.slots() : 1)),
      group_periods_(std::clamp<std::int64_t>(
          floor_to_int(0.5 / (max_ppm * per_ppm * static_cast<double>(period_lags_))), 1,
          std::max<std::int64_t>(periods_ / 4, 1))),
      ppm_step_(1.5 / static_cast<double>(periods_ * period_lags_) / per_ppm),
      most_drift_(static_cast<int>(std::lround(max_ppm / ppm_step_))),
      margin_lags_(most_drift_ + 1),
      group_lags_(period_lags_ + widest_lags + 2 * margin_lags_),
      filter_(pulse_filter_for(sampler.nominal_rates().sample_rate_hz /
                                   pulse_rate_hz_of(wanted, sampler.nominal_rates().sample_rate_hz),
                               wanted.from_power, /*is_short=*/true)),
      code_(wanted.weighted_taps(lags_per_chip_)),
      powers_((periods_ - 1) * period_lags_ + group_lags_),
      groups_(periods_ / group_periods_ * group_lags_),
      folded_(2 * period_lags_ + widest_lags),
      despread_(period_lags_ + widest_lags),
      sums_(despread_.size())
{
}

std::int64_t on_off_search::stride_samples() const
{
    return floor_to_int(
        static_cast<double>(stride_symbols_ * wanted_.period_chips() * lags_per_chip_) *
        samples_per_lag_);
}

std::int64_t on_off_search::reach_samples() const
{
    return ceil_to_int(2 * static_cast<double>(powers_.size()) * samples_per_lag_) +
           filter_.reach() + 2;
}

on_off_search::result on_off_search::dwell(dsp::sample_window& stream, std::int64_t start,
                                           bool either_sign)
{
    const result first = dwell_once(stream, {start, 0}, either_sign);
    if (!first.found)
        return first;
    // A strong preamble shows when only its start is in the dwell.
    constexpr double clearly_stronger = 1.2; // chosen
    const result next = dwell_once(
        stream,
        sample_time{start, 0} + static_cast<double>(periods_ * period_lags_) * samples_per_lag_,
        either_sign);
    return next.found && next.found->strength > clearly_stronger * first.found->strength ? next
                                                                                         : first;
}

void on_off_search::read_powers(dsp::sample_window& stream, sample_time start)
{
    const std::int64_t groups = periods_ / group_periods_;
    constexpr std::int64_t piece_lags = 8192;
    for (std::int64_t first = 0; first < std::ssize(powers_); first += piece_lags) {
        const std::span piece =
            std::span{powers_}.subspan(first, std::min(piece_lags, std::ssize(powers_) - first));
        filter_.read(stream, start + static_cast<double>(first) * samples_per_lag_,
                     samples_per_lag_, piece);
        dsp::blank_outliers(piece, std::max<std::size_t>(piece.size() / 4, 1));
        if (!wanted_.from_power)
            std::transform(piece.begin(), piece.end(), piece.begin(),
                           [](sample value) { return std::norm(value); });
    }
    std::vector<kernels::shifted_tap> periods;
    for (std::int64_t period = 0; period < group_periods_; ++period)
        periods.push_back({static_cast<std::uint32_t>(period * period_lags_),
                           1 / static_cast<float>(groups * group_periods_)});
    for (std::int64_t group = 0; group < groups; ++group)
        kernels::sum_shifted(&powers_[group * group_periods_ * period_lags_], periods,
                             std::span{groups_}.subspan(group * group_lags_, group_lags_));
}

/// Where lag 0 lies in this period.
std::int64_t on_off_search::lag_of_period(double period, int drift) const
{
    const double from_middle =
        (period + 0.5 - static_cast<double>(periods_) / 2) * static_cast<double>(period_lags_);
    return margin_lags_ - std::lround(drift * ppm_step_ * per_ppm * from_middle);
}

void on_off_search::sum_groups(std::span<const kernels::shifted_tap> groups)
{
    if (wanted_.is_sparse()) {
        kernels::sum_shifted(groups_.data(), groups, despread_);
    } else {
        kernels::sum_shifted(groups_.data(), groups, std::span{folded_}.first(period_lags_));
        for (std::int64_t lag = period_lags_; lag < std::ssize(folded_); ++lag)
            folded_[lag] = folded_[lag - period_lags_];
        kernels::sum_shifted(folded_.data(), code_, despread_);
    }
    const float mean = std::reduce(despread_.begin(), despread_.begin() + period_lags_).real() /
                       static_cast<float>(period_lags_);
    std::transform(despread_.begin(), despread_.end(), sums_.begin(),
                   [&](sample value) { return value.real() - mean; });
}

void on_off_search::fold(int drift)
{
    std::vector<kernels::shifted_tap> groups(periods_ / group_periods_);
    for (std::int64_t group = 0; group < std::ssize(groups); ++group) {
        const double middle = static_cast<double>((2 * group + 1) * group_periods_ - 1) / 2;
        groups[group] = {
            static_cast<std::uint32_t>(group * group_lags_ + lag_of_period(middle, drift)), 1};
    }
    sum_groups(groups);
}

/// Makes the sums over windows of `lags` from those half as wide.
void on_off_search::widen(std::int64_t lags)
{
    if (lags > 1)
        kernels::widen_windows(std::span{sums_}.first(period_lags_ + widest_lags - lags / 2),
                               lags / 2);
}

std::array<float, on_off_search::widths> on_off_search::noise_deviations()
{
    constexpr std::int64_t widest_measured = 16; // wider ones would have too few values
    const std::int64_t groups = periods_ / group_periods_;
    const std::int64_t pairs = std::min<std::int64_t>(groups / 2, 4);
    std::array<double, widths> variances{};
    for (std::int64_t pair = 0; pair < pairs; ++pair) {
        const auto first = static_cast<std::uint32_t>(pair * (groups / pairs) * group_lags_);
        sum_groups(
            std::array{kernels::shifted_tap{first, 1},
                       kernels::shifted_tap{first + static_cast<std::uint32_t>(group_lags_), -1}});
        for (std::size_t width = 0; 1 << width <= widest_measured; ++width) {
            widen(1 << width);
            variances[width] +=
                std::transform_reduce(sums_.begin(), sums_.begin() + period_lags_, 0.0, std::plus{},
                                      [](double sum) { return square(sum); });
        }
    }
    // Without noise, rounding is all that is left of the differences.
    constexpr double least_share = 1e-3; // chosen
    fold(0);
    const auto [lowest, highest] = std::minmax_element(sums_.begin(), sums_.end());
    const double least = least_share * (*highest - *lowest);
    std::array<float, widths> deviations{};
    for (std::size_t width = 0; width < widths; ++width) {
        if (1 << width > widest_measured)
            variances[width] = 2 * variances[width - 1];
        const double measured = variances[width] * static_cast<double>(groups) /
                                static_cast<double>(2 * pairs * period_lags_);
        deviations[width] = static_cast<float>(std::sqrt(measured + square(least) * (1 << width)));
    }
    return deviations;
}

/// The most significant first.
std::vector<on_off_search::peak> on_off_search::find_peaks()
{
    static const auto least_deviations = static_cast<float>(normal_threshold(window_false_alarm));
    const std::array<float, widths> deviations = noise_deviations();
    std::vector<peak> best(period_lags_);
    for (int drift = -most_drift_; drift <= most_drift_ && std::isnormal(deviations[0]); ++drift) {
        fold(drift);
        for (std::size_t width = 0; width < widths; ++width) {
            widen(1 << width);
            const float least = least_deviations * deviations[width];
            int above = 0;
            for (const float sum : std::span{sums_}.first(period_lags_))
                above += std::abs(sum) > least ? 1 : 0;
            for (std::int64_t lag = 0; lag < period_lags_ && above > 0; ++lag)
                if (std::abs(sums_[lag]) > least &&
                    std::abs(sums_[lag]) > std::abs(best[lag].significance) * deviations[width])
                    best[lag] = {sums_[lag] / deviations[width], drift, lag, 1 << width};
        }
    }
    std::erase_if(best, [](const peak& each) { return each.lags == 0; });
    std::stable_sort(best.begin(), best.end(), [](const peak& left, const peak& right) {
        return std::abs(left.significance) > std::abs(right.significance);
    });
    return best;
}

/// The period that holds the code's first slot, and the strength of a pulse.
std::optional<std::pair<std::int64_t, double>> on_off_search::match_code(const peak& found) const
{
    constexpr double least_correlation = 0.55; // chosen: another Gold sequence comes to 0.4
    const std::int64_t slots = wanted_.slots();
    std::vector<double> levels(slots);
    for (std::int64_t period = 0; period < periods_; ++period) {
        const sample* first = &powers_[period * period_lags_ + found.first_lag +
                                       lag_of_period(static_cast<double>(period), found.drift)];
        levels[period % slots] +=
            std::copysign(1.0, found.significance) * std::reduce(first, first + found.lags).real();
    }
    const double mean = std::reduce(levels.begin(), levels.end()) / static_cast<double>(slots);
    double spread = 0;
    for (const double level : levels)
        spread += square(level - mean);
    double best = least_correlation * std::sqrt(spread * dsp::correlate(weights_.data(), weights_));
    std::optional<std::pair<std::int64_t, double>> match;
    for (std::int64_t shift = 0; shift < slots; ++shift) {
        double sum = 0;
        for (std::int64_t slot = 0; slot < slots; ++slot)
            sum += weights_[slot] * levels[(slot + shift) % slots];
        if (sum > best)
            match = {2 * shift < slots ? shift : shift - slots, best = sum};
    }
    return match;
}

std::optional<on_off_detection> on_off_search::place(const peak& found, sample_time start)
{
    const auto match = wanted_.is_sparse() ? match_code(found) : std::nullopt;
    if (wanted_.is_sparse() && !match)
        return std::nullopt;
    fold(found.drift);
    const auto window = sums_.begin() + found.first_lag;
    const auto strongest = found.significance > 0 ? std::max_element(window, window + found.lags)
                                                  : std::min_element(window, window + found.lags);
    std::int64_t lag = strongest - sums_.begin();
    if (match)
        lag += match->first * period_lags_;
    else if (2 * lag > period_lags_)
        lag -= period_lags_;
    return on_off_detection{
        start + static_cast<double>(margin_lags_ + lag) * samples_per_lag_,
        static_cast<double>(periods_ * period_lags_ - 2 * lag) / 2 / lags_per_chip_,
        found.drift * ppm_step_,
        match ? match->second / static_cast<double>(found.lags) : std::abs(*strongest)};
}

on_off_search::result on_off_search::dwell_once(dsp::sample_window& stream, sample_time start,
                                                bool either_sign)
{
    read_powers(stream, start);
    std::vector<peak> peaks = find_peaks();
    if (peaks.empty())
        return {};
    if (!wanted_.is_sparse()) {
        // Another code despreads to dips as deep as its peaks are high.
        constexpr float most_dip = 0.65F; // chosen
        const float top = peaks.front().significance;
        const bool is_foreign = (top < 0 && !either_sign) ||
                                std::any_of(peaks.begin(), peaks.end(), [&](const peak& each) {
                                    return each.significance / top < -most_dip;
                                });
        return {is_foreign ? std::nullopt : place(peaks.front(), start), true};
    }
    constexpr int most_senders = 8;
    std::erase_if(peaks, [&](const peak& each) { return each.significance < 0 && !either_sign; });
    const bool repeats = !peaks.empty();
    for (int tries = 0; tries < most_senders && !peaks.empty(); ++tries) {
        const peak found = peaks.front();
        if (const std::optional<on_off_detection> placed = place(found, start))
            return {placed, true};
        std::erase_if(peaks, [&](const peak& each) {
            const std::int64_t apart =
                std::abs(2 * (each.first_lag - found.first_lag) + each.lags - found.lags) / 2;
            return std::min(apart, period_lags_ - apart) <= (each.lags + found.lags) / 2 +
                                                                std::abs(each.drift - found.drift) +
                                                                lags_per_chip_;
        });
    }
    return {std::nullopt, repeats};
}

} // namespace gr::uwbphy::sync
