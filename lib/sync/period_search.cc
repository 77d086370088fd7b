#include "sync/period_search.h"

#include "dsp/impulses.h"
#include "dsp/vector_ops.h"
#include "kernels/kernels.h"
#include "sync/pulse_filter.h"

#include <algorithm>

namespace gr::uwbphy::sync {
namespace {

/// The share of a circular autocorrelation's products that are this far apart.
double weight_of(std::int64_t lag)
{
    return 1 - static_cast<double>(lag) / period_search::dwell_chips;
}

} // namespace

double period_search::mean_power_at(std::int64_t period) const
{
    double sum = 0;
    double weights = 0;
    for (std::int64_t lag = period; lag < dwell_chips; lag += period) {
        const sample value = correlator_.at(lag);
        sum += square(weight_of(lag)) * (square(value.real()) + square(value.imag()));
        weights += square(weight_of(lag));
    }
    return sum / weights;
}

period_search::period_search(std::vector<std::int64_t> periods_chips, double chip_rate_hz,
                             double sample_rate_hz)
    : periods_chips_(std::move(periods_chips)),
      samples_per_chip_(sample_rate_hz / chip_rate_hz),
      filter_(pulse_filter_for(std::max(samples_per_chip_, 1.25), /*for_power=*/false,
                               /*is_short=*/true)),
      chips_(dwell_chips),
      correlator_(dwell_chips),
      turns_(dwell_chips / *std::min_element(periods_chips_.begin(), periods_chips_.end()) + 1)
{
    for (std::size_t multiple = 0; multiple < turns_.size(); ++multiple) {
        turns_[multiple].fill(1);
        kernels::rotate(turns_[multiple], 0, -two_pi * static_cast<double>(multiple) / turn_steps);
    }
}

std::int64_t period_search::dwell_samples() const
{
    return ceil_to_int(dwell_chips * samples_per_chip_);
}

period_search::repeat period_search::add_multiples(std::int64_t period) const
{
    std::array<sample, turn_steps> sums{};
    double weights = 0;
    for (std::int64_t lag = period; lag < dwell_chips; lag += period) {
        kernels::add_scaled(turns_[lag / period].data(),
                            static_cast<float>(weight_of(lag)) * correlator_.at(lag), sums);
        weights += square(weight_of(lag));
    }
    // The phases of all multiples follow from the turn, so only what is in phase counts.
    const std::size_t best =
        std::max_element(sums.begin(), sums.end(),
                         [](sample left, sample right) { return left.real() < right.real(); }) -
        sums.begin();
    const auto height = [&](std::size_t step) { return double{sums[step % turn_steps].real()}; };
    const double steps = static_cast<double>(best) +
                         dsp::parabolic_peak(height(best - 1), height(best), height(best + 1));
    return {period, std::remainder(two_pi * steps / turn_steps, two_pi),
            square(height(best)) / weights};
}

std::vector<period_search::repeat> period_search::dwell(dsp::sample_window& stream,
                                                        std::int64_t start)
{
    constexpr std::int64_t piece_chips = 512; // its samples stay in the first cache
    const std::int64_t piece_samples = ceil_to_int(piece_chips * samples_per_chip_) + 1;
    for (std::int64_t chip = 0; chip < dwell_chips; chip += piece_chips) {
        const sample_time from =
            sample_time{start, 0} + static_cast<double>(chip) * samples_per_chip_;
        filter_.read(stream, from, samples_per_chip_, std::span{chips_}.subspan(chip, piece_chips),
                     {.most_drift_samples = most_search_drift_samples,
                      .upcoming = stream.memory_of(from.whole + piece_samples, piece_samples)});
    }
    dsp::blank_outliers(chips_, piece_chips);
    const double energy = dsp::energy(chips_);
    if (!std::isnormal(static_cast<float>(energy)))
        return {};
    correlator_.run(chips_, static_cast<float>(1 / std::sqrt(energy)));

    constexpr std::int64_t echo_lags = 256;
    const double noise = correlator_.mean_power(echo_lags);
    std::vector<repeat> found;
    found.reserve(periods_chips_.size());
    for (const std::int64_t period : periods_chips_)
        found.push_back({period, 0, mean_power_at(period)});
    const auto is_stronger = [](const repeat& left, const repeat& right) {
        return left.power > right.power;
    };
    constexpr std::ptrdiff_t most_periods = 4;
    const auto last = found.begin() + std::min(most_periods, std::ssize(found));
    std::partial_sort(found.begin(), last, found.end(), is_stronger);
    found.erase(last, found.end());

    for (repeat& each : found) {
        each = add_multiples(each.period_chips);
        each.power /= noise;
    }
    std::stable_sort(found.begin(), found.end(), is_stronger);
    constexpr double least_power = 9;   // chosen: noise passes in a few dwells of a hundred
    constexpr double least_share = 0.2; // chosen, to bound the work
    const double least = std::max(least_power, least_share * found.front().power);
    std::erase_if(found, [&](const repeat& each) { return !(each.power > least); });
    return found;
}

std::vector<sample> period_search::fold(const repeat& found) const
{
    const std::int64_t symbols = dwell_chips / found.period_chips;
    std::vector<kernels::turned_tap> turns(symbols);
    for (std::int64_t n = 0; n < symbols; ++n)
        turns[n] = {static_cast<std::uint32_t>(n * found.period_chips),
                    static_cast<sample>(std::polar(1 / static_cast<double>(symbols),
                                                   -found.turn_rad * static_cast<double>(n)))};
    std::vector<sample> mean(found.period_chips);
    kernels::sum_turned(chips().data(), turns, mean);
    kernels::rotate(mean, 0, -found.turn_rad / static_cast<double>(found.period_chips));
    return mean;
}

} // namespace gr::uwbphy::sync
