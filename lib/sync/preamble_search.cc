#include "sync/preamble_search.h"

#include "core/units.h"
#include "dsp/impulses.h"
#include "dsp/vector_ops.h"
#include "sync/pulse_filter.h"

#include <algorithm>

namespace gr::uwbphy::sync {
namespace {

/// Of each cell. The default mode's dwell has 7 widths × 508 lags × 11 offsets, so noise passes in
/// at most 0.24 % of them, and the acquisition then drops it.
constexpr double cell_false_alarm = 6e-8;
/// The offsets are 1 / (1.5 T) apart for a dwell of length T, and lose at most sinc²(1/3), 1.6 dB.
constexpr double hypotheses_per_bin = 1.5;
/// A recording seldom says which channel it is, so the search covers the offsets of channel 9.
constexpr double lowest_assumed_carrier_hz = 8e9;

/// As many symbols as the weakest frame needs. Long SYNC fields are for weak signals too, whatever
/// rate the user named. Four antennas need fewer, which saves a quarter of the search.
int dwell_symbols_for(const preamble& wanted, std::size_t antennas)
{
    constexpr double needed_snr = 60; // chosen: 5 dB over the threshold for one lag
    const double symbol_snr = static_cast<double>(wanted.pulses()) * wanted.weakest_ep_n0;
    const auto for_rate = static_cast<int>(std::min(needed_snr / symbol_snr, 128.0));
    const int for_length = std::clamp(wanted.fewest_symbols / 8, 8, 64);
    const int quarters = antennas >= 4 ? 3 : 4;
    return std::min(std::max(for_rate, for_length) * quarters / 4, wanted.fewest_symbols / 2 - 1);
}

int stride_symbols_for(const preamble& wanted, int dwell_symbols)
{
    constexpr int longest_stride = 192; // gives the longest fields several chances
    return std::min(wanted.fewest_symbols - dwell_symbols - 1, longest_stride);
}

/// A file's pages that are not mapped yet cannot be fetched ahead; the system maps their neighbours
/// too.
void map_ends_of(std::span<const std::byte> memory)
{
    if (memory.empty())
        return;
    for (const volatile std::byte* end : {&memory.front(), &memory.back()})
        [[maybe_unused]] const std::byte value = *end;
}

} // namespace

preamble_search::preamble_search(const preamble& wanted, double sample_rate_hz, double max_ppm,
                                 std::size_t antennas)
    : least_significance_(normal_threshold(cell_false_alarm)),
      dwell_symbols_(dwell_symbols_for(wanted, antennas)),
      lags_per_chip_(static_cast<int>(std::max(
          std::ceil(pulse_rate_hz_of(wanted, sample_rate_hz) / wanted.chip_rate_hz - 0.2), 1.0))),
      lag_rate_hz_(lags_per_chip_ * wanted.chip_rate_hz),
      samples_per_lag_(sample_rate_hz / lag_rate_hz_),
      despreader_(wanted.symbol, lags_per_chip_),
      symbol_samples_(static_cast<double>(despreader_.period_samples()) * samples_per_lag_),
      stride_samples_(floor_to_int(stride_symbols_for(wanted, dwell_symbols_) * symbol_samples_)),
      cfo_spacing_hz_(sample_rate_hz / (symbol_samples_ * dwell_symbols_ * hypotheses_per_bin)),
      hypotheses_(1 + 2 * std::lround(max_ppm * per_ppm / cfo_spacing_hz_ *
                                      std::max(wanted.carrier_hz, lowest_assumed_carrier_hz))),
      pulse_filter_(pulse_filter_for(sample_rate_hz / pulse_rate_hz_of(wanted, sample_rate_hz),
                                     /*for_power=*/false, /*is_short=*/true)),
      antennas_(antennas,
                {symbol_folder{{.lags = despreader_.period_samples(),
                                .symbols = dwell_symbols_,
                                .hypotheses = hypotheses_,
                                .step_rad_per_lag = two_pi * cfo_spacing_hz_ / lag_rate_hz_,
                                .step_drift = cfo_spacing_hz_ / wanted.carrier_hz,
                                .most_drift = max_ppm * per_ppm}}}),
      fold_(despreader_.period_samples()),
      response_(fold_.size()),
      powers_(fold_.size()),
      totals_(hypotheses_)
{
    const std::size_t lags = fold_.size();
    // The weakest frame raises its fold's energy by `deviations` of noise's, and falls 3.7 short of
    // that with a chance of Q(3.7) = 1e-4. The cap of 0.6 is chosen, and spares most of the work.
    // An array's weakest frame has that energy at all antennas together.
    constexpr double spare_deviations = 3.7;
    const double root_lags = std::sqrt(static_cast<double>(lags * antennas));
    const double deviations =
        despreader_.pulses() * dwell_symbols_ * wanted.weakest_ep_n0 / root_lags / lags_per_chip_;
    const double half_drift_lags =
        max_ppm * per_ppm * dwell_symbols_ * static_cast<double>(lags) / 2;
    if (half_drift_lags <= 1 && deviations > spare_deviations)
        least_excess_ = std::min(deviations - spare_deviations, 0.6) / root_lags;
}

std::int64_t preamble_search::reach_samples() const
{
    return ceil_to_int(2 * static_cast<double>(antennas_[0].symbols.dwell().size()) *
                       samples_per_lag_) +
           pulse_filter_.reach() + 2;
}

double preamble_search::cfo_hz_of(double hypothesis) const
{
    return (hypothesis - static_cast<double>(hypotheses_ - 1) / 2) * cfo_spacing_hz_;
}

preamble_search::result preamble_search::dwell(dsp::sample_window& stream, std::int64_t start)
{
    const decision first = look(stream, {start, 0}, /*fetches_next=*/true);
    if (first.fills_dwell || !first.seen.found)
        return first.seen;
    // A strong preamble shows when only its first chips are in the dwell, but with a wrong carrier
    // offset. The symbols that follow are then the better start.
    const sample_time later = sample_time{start, 0} + dwell_symbols_ * symbol_samples_;
    const result next = look(stream, later, /*fetches_next=*/false).seen;
    return next.found && next.found->energy > first.seen.found->energy ? next : first.seen;
}

preamble_search::decision preamble_search::look(dsp::sample_window& stream, sample_time start,
                                                bool fetches_next)
{
    take_dwell(stream, start, fetches_next);
    const double open_share =
        stream.suppression_in(start.whole, dwell_samples(), {}).open_share(lag_rate_hz_);
    decision seen = detect(start, open_share);
    constexpr double least_coherence = 0.1; // chosen: a null would gain less than 0.5 dB
    if (const auto null = seen.seen.found || coherence_ < least_coherence
                              ? nullptr
                              : dsp::spatial_null::fitted_to(stream, start.whole, 0)) {
        take_dwell(stream, start, /*fetches_next=*/false, null.get());
        seen = detect(start, 1);
    }
    constexpr double least_open_share = 0.8; // chosen: the lags between would gain under 1 dB
    if (seen.seen.found || open_share > least_open_share)
        return seen;
    start = start + samples_per_lag_ / 2;
    take_dwell(stream, start, /*fetches_next=*/false);
    return detect(start, open_share);
}

void preamble_search::take_dwell(dsp::sample_window& stream, sample_time start, bool fetches_next,
                                 const dsp::spatial_null* null)
{
    for (std::size_t n = 0; n < antennas_.size(); ++n) {
        if (null != nullptr) {
            dsp::spatial_null::antenna_window nulled{*null, stream, n};
            take_symbols(nulled, start, {}, antennas_[n].symbols.next_dwell());
            continue;
        }
        const std::span upcoming =
            fetches_next ? stream.memory_share(n, start.whole + stride_samples_, dwell_samples())
                         : std::span<const std::byte>{};
        map_ends_of(upcoming);
        take_symbols(stream.antenna(n), start, upcoming, antennas_[n].symbols.next_dwell());
    }
    if (antennas_.size() == 1)
        return;
    weigh_antennas();
}

void preamble_search::weigh_antennas()
{
    constexpr std::size_t looked_lags = 2048;
    constexpr float dynamic_range = 1e-9F;
    const auto part_of = [&](const antenna_dwell& each) {
        return each.symbols.dwell().first(std::min(each.symbols.dwell().size(), looked_lags));
    };
    for (antenna_dwell& each : antennas_)
        each.weight = static_cast<float>(dsp::energy(part_of(each)));
    const antenna_dwell& loudest = *std::ranges::max_element(antennas_, {}, &antenna_dwell::weight);
    const float most_energy = loudest.weight;
    heard_antennas_ = coherence_ = 0;
    for (antenna_dwell& each : antennas_) {
        each.weight = each.weight > dynamic_range * most_energy ? most_energy / each.weight : 0;
        heard_antennas_ += each.weight > 0 ? 1 : 0;
        if (&each != &loudest && each.weight > 0)
            coherence_ = std::max<double>(
                coherence_,
                each.weight * std::norm(dsp::correlate(part_of(each).data(), part_of(loudest)) /
                                        most_energy));
    }
    heard_antennas_ = std::max(heard_antennas_, 1.0);
}

void preamble_search::take_symbols(dsp::sample_window& stream, sample_time start,
                                   std::span<const std::byte> upcoming, std::span<sample> symbols)
{
    constexpr std::size_t piece_lags = 512; // its samples stay in the first cache
    const std::size_t pieces = std::max<std::size_t>(symbols.size() / piece_lags, 1);
    const std::size_t piece_bytes = upcoming.size() / pieces;
    for (std::size_t index = 0; index < pieces; ++index) {
        const std::size_t first = index * piece_lags;
        const std::span piece =
            symbols.subspan(first, index + 1 < pieces ? piece_lags : std::dynamic_extent);
        pulse_filter_.read(stream, start + static_cast<double>(first) * samples_per_lag_,
                           samples_per_lag_, piece,
                           {.most_drift_samples = most_search_drift_samples,
                            .upcoming = upcoming.subspan(index * piece_bytes, piece_bytes)});
    }
    dsp::blank_outliers(symbols, fold_.size());
}

preamble_search::decision preamble_search::detect(sample_time start, double open_share)
{
    cfar_detector::window best;
    std::size_t best_hypothesis = 0;
    if (least_excess_) {
        std::ranges::fill(totals_, 1);
        for (antenna_dwell& each : antennas_)
            each.symbols.add_excesses(1 / heard_antennas_, totals_);
    }
    const symbol_folder& folder = antennas_.front().symbols;
    for (std::size_t place = 0; place < hypotheses_; ++place) {
        const std::size_t hypothesis = folder.hypothesis_at(place);
        if (least_excess_ && totals_[hypothesis] < 1 + *least_excess_)
            continue;
        const double total = despread_at(hypothesis, dwell_symbols_);
        if (!least_excess_)
            totals_[hypothesis] = total;
        const cfar_detector::window found =
            cfar_.detect(powers_, total, least_significance_, open_share,
                         heard_antennas_ / (1 + (heard_antennas_ - 1) * coherence_));
        if (found.significance > least_significance_ && found.energy > best.energy) {
            best = found;
            best_hypothesis = hypothesis;
        }
    }
    constexpr double repeating_ratio = 2; // chosen: noise folds alike at every carrier offset
    const auto [least_total, most_total] = std::ranges::minmax(totals_);
    result seen{std::nullopt, most_total > repeating_ratio * least_total, has_pulses()};
    if (best.energy <= 0)
        return {seen};

    despread_at(best_hypothesis, dwell_symbols_);
    std::rotate(powers_.begin(), powers_.begin() + best.first_lag, powers_.end());
    const std::span window = std::span{powers_}.first(best.lags);
    const std::size_t lag =
        (best.first_lag + (std::ranges::max_element(window) - window.begin())) % powers_.size();
    auto hypothesis = static_cast<double>(best_hypothesis);
    if (best_hypothesis > 0 && best_hypothesis + 1 < hypotheses_) {
        const auto height = [&](std::size_t at) {
            return std::sqrt(energy_around(at, lag, best.lags, dwell_symbols_));
        };
        hypothesis += dsp::parabolic_peak(height(best_hypothesis - 1), height(best_hypothesis),
                                          height(best_hypothesis + 1));
    }
    const double offset_samples =
        std::remainder(static_cast<double>(lag) * samples_per_lag_, symbol_samples_);
    seen.found = detection{
        start + (static_cast<double>(folder.margin_lags()) * samples_per_lag_ + offset_samples),
        dwell_symbols_, cfo_hz_of(hypothesis), best.energy / (best.noise_per_lag * dwell_symbols_),
        best.energy};
    // The mean of the first quarter has as much of the signal as the whole, and four times the
    // noise.
    const int early_symbols = std::max(dwell_symbols_ / 4, 1);
    const double share = static_cast<double>(early_symbols) / dwell_symbols_;
    const double early_energy =
        energy_around(best_hypothesis, lag, best.lags, early_symbols) / square(share) -
        best.noise_per_lag * static_cast<double>(best.lags) / share;
    constexpr double least_early_share = 0.6; // chosen
    return {seen, early_energy > least_early_share * best.energy};
}

bool preamble_search::has_pulses() const
{
    constexpr std::size_t most_values = 2048;
    constexpr double least_kurtosis = 2.8; // chosen: Gaussian noise has 2
    const std::span symbols = antennas_.back().symbols.dwell();
    const std::span measured = symbols.first(std::min(symbols.size(), most_values));
    const kernels::power_moments sums = kernels::sum_powers(measured);
    return double{sums.squared_powers} * static_cast<double>(measured.size()) >
           least_kurtosis * square(double{sums.powers});
}

double preamble_search::despread_at(std::size_t hypothesis, int symbols)
{
    double total = 0;
    std::ranges::fill(powers_, 0);
    for (antenna_dwell& each : antennas_) {
        each.symbols.fold(hypothesis, symbols, fold_);
        despreader_.despread(fold_, response_);
        total += kernels::add_powers(response_.data(), each.weight, powers_);
    }
    return total;
}

double preamble_search::energy_around(std::size_t hypothesis, std::size_t lag, std::size_t lags,
                                      int symbols)
{
    despread_at(hypothesis, symbols);
    const std::size_t period = response_.size();
    double sum = 0;
    for (std::size_t n = 0; n < lags; ++n)
        sum += powers_[(lag + period - lags / 4 + n) % period];
    return sum;
}

} // namespace gr::uwbphy::sync
