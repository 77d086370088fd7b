#include "sync/period_search.h"

#include "dsp/vector_ops.h"
#include "kernels/kernels.h"
#include "sync/pulse_filter.h"

#include <algorithm>

namespace gr::uwbphy::sync {
namespace {

/// The share of a circular autocorrelation's products that are this far apart.
double weight_of(std::int64_t lag)
{
    return 1 - static_cast<double>(lag) / period_search::look_chips;
}

} // namespace

period_search::period_search(std::vector<std::int64_t> periods_chips, double chip_rate_hz,
                             double sample_rate_hz)
    : periods_chips_(std::move(periods_chips)),
      samples_per_chip_(sample_rate_hz / chip_rate_hz),
      filter_(pulse_filter_for(std::max(samples_per_chip_, 1.25), /*for_power=*/false,
                               /*is_short=*/true)),
      forward_(look_chips),
      inverse_(look_chips, dsp::fft::direction::inverse),
      powers_(look_chips)
{
}

std::int64_t period_search::look_samples() const
{
    return ceil_to_int(look_chips * samples_per_chip_);
}

double period_search::mean_power_at(std::int64_t period) const
{
    double sum = 0;
    double weights = 0;
    for (std::int64_t lag = period; lag < look_chips; lag += period) {
        sum += square(weight_of(lag)) * powers_[lag];
        weights += square(weight_of(lag));
    }
    return sum / weights;
}

period_search::repeat period_search::add_multiples(std::span<const sample> correlation,
                                                   std::int64_t period)
{
    const std::int64_t multiples = (look_chips - 1) / period;
    double weights = 0;
    for (std::int64_t n = 1; n <= multiples; ++n)
        weights += square(weight_of(n * period));
    const auto power_at = [&](double turn_rad) {
        const std::complex back = std::polar(1.0, -turn_rad);
        std::complex<double> sum;
        for (std::int64_t n = multiples; n >= 1; --n)
            sum = (sum + weight_of(n * period) * std::complex<double>{correlation[n * period]}) *
                  back;
        // The phases of all multiples follow from the turn, so only what is in phase counts.
        return square(std::max(sum.real(), 0.0)) / weights;
    };
    const std::int64_t steps = 6 * multiples;
    const double step_rad = two_pi / static_cast<double>(steps);
    repeat best{period, 0, 0};
    for (std::int64_t step = -steps / 2; step < steps / 2; ++step)
        if (const double power = power_at(static_cast<double>(step) * step_rad); power > best.power)
            best = {period, static_cast<double>(step) * step_rad, power};
    best.turn_rad += step_rad * dsp::parabolic_peak(power_at(best.turn_rad - step_rad), best.power,
                                                    power_at(best.turn_rad + step_rad));
    return best;
}

std::vector<period_search::repeat> period_search::look(dsp::sample_window& stream,
                                                       std::int64_t start)
{
    const std::span input =
        stream.read(start - margin_samples(), look_samples() + 2 * margin_samples());
    const std::span chips = forward_.input();
    filter_.read(&input[margin_samples()], 0, samples_per_chip_, chips, most_search_drift_samples);
    const double energy = dsp::energy(chips);
    if (!std::isnormal(static_cast<float>(energy)))
        return {};
    dsp::scale(chips, 1 / std::sqrt(energy)); // fourth powers follow
    dsp::powers_of(forward_.run(), powers_.data());
    std::copy(powers_.begin(), powers_.end(), inverse_.input().begin());
    const std::span correlation = inverse_.run();
    dsp::powers_of(correlation, powers_.data());

    constexpr std::int64_t echo_lags = 256;
    constexpr std::int64_t noise_lags = look_chips / 2 - echo_lags;
    const double noise = dsp::energy(correlation.subspan(echo_lags, noise_lags)) / noise_lags;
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
        each = add_multiples(correlation, each.period_chips);
        each.power /= noise;
    }
    std::stable_sort(found.begin(), found.end(), is_stronger);
    constexpr double least_power = 9; // noise passes in a few looks of a hundred
    constexpr double least_share = 0.2;
    const double least = std::max(least_power, least_share * found.front().power);
    std::erase_if(found, [&](const repeat& each) { return !(each.power > least); });
    return found;
}

std::vector<sample> period_search::fold(const repeat& found)
{
    const std::int64_t symbols = look_chips / found.period_chips;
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
