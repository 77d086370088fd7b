#include "sync/spread/search.h"

#include "dsp/impulses.h"
#include "dsp/vector_ops.h"
#include "sync/pulse_filter.h"

#include <algorithm>

namespace gr::uwbphy::sync {

spread_search::spread_search(const preamble& wanted, double sample_rate_hz, double max_ppm)
    : period_lags_(lags_per_chip * wanted.period_chips()),
      samples_per_lag_(sample_rate_hz / wanted.chip_rate_hz / lags_per_chip),
      symbol_s_(static_cast<double>(wanted.period_chips()) / wanted.chip_rate_hz),
      cfo_spacing_hz_(1 / (4 * dwell_symbols * symbol_s_)),
      most_steps_(
          static_cast<int>(std::ceil(max_ppm * per_ppm * wanted.carrier_hz / cfo_spacing_hz_)) + 1),
      filter_(pulse_filter_for(sample_rate_hz / wanted.chip_rate_hz)),
      code_(pulse_taps(wanted.symbol, lags_per_chip)),
      filtered_((dwell_symbols + 1) * period_lags_),
      despread_(dwell_symbols * period_lags_),
      groups_(despread_.size() / group_symbols),
      sums_(period_lags_)
{
}

std::int64_t spread_search::reach_samples() const
{
    return ceil_to_int(static_cast<double>(filtered_.size()) * samples_per_lag_) + filter_.reach() +
           1;
}

void spread_search::add_squares(double cfo_hz, double noise_power)
{
    std::array<kernels::turned_tap, dwell_symbols / group_symbols> turns;
    const double gain = 1 / (noise_power * std::sqrt(2.0 * dwell_symbols));
    for (std::size_t group = 0; group < turns.size(); ++group) {
        const double time_s =
            (static_cast<double>(group * group_symbols) + (group_symbols - 1) / 2.0) * symbol_s_;
        turns[group] = {static_cast<std::uint32_t>(group * period_lags_),
                        static_cast<sample>(std::polar(gain, -2 * two_pi * cfo_hz * time_s))};
    }
    kernels::sum_turned(groups_.data(), turns, sums_);
}

std::optional<spread_detection> spread_search::dwell(dsp::sample_window& stream, std::int64_t start)
{
    filter_.read(stream, {start, 0}, samples_per_lag_, filtered_);
    dsp::blank_outliers(filtered_, group_symbols * period_lags_);
    kernels::sum_shifted(filtered_.data(), code_, despread_);
    const double power = dsp::mean_power(despread_);
    if (!std::isnormal(static_cast<float>(power)))
        return std::nullopt;
    squares_ = despread_;
    dsp::multiply(squares_, despread_.data());
    std::array<kernels::shifted_tap, group_symbols> symbols;
    for (std::size_t symbol = 0; symbol < symbols.size(); ++symbol)
        symbols[symbol] = {static_cast<std::uint32_t>(symbol * period_lags_), 1};
    for (std::size_t first = 0; first < groups_.size(); first += period_lags_)
        kernels::sum_shifted(&squares_[first * group_symbols], symbols,
                             std::span{groups_}.subspan(first, period_lags_));

    std::vector<double> heights;
    for (int step = -most_steps_; step <= most_steps_; ++step) {
        add_squares(step * cfo_spacing_hz_, power);
        heights.push_back(std::sqrt(dsp::energy(sums_)));
    }
    const auto best = std::max_element(heights.begin() + 1, heights.end() - 1);
    const double cfo_hz = (static_cast<double>(best - heights.begin() - most_steps_) +
                           dsp::parabolic_peak(best[-1], best[0], best[1])) *
                          cfo_spacing_hz_;
    add_squares(cfo_hz, power);
    // Noise passes the test for one path in some cell with a chance below cells × exp(−least_peak).
    constexpr double dwell_false_alarm = 5e-6;
    constexpr double least_mean = 2.6; // for dense multipath; chosen to pass noise about as seldom
    const double least_peak =
        std::log(static_cast<double>(period_lags_ * std::ssize(heights)) / dwell_false_alarm);
    const std::int64_t lag = dsp::strongest(sums_);
    if (!(std::norm(sums_[lag]) > least_peak || dsp::mean_power(sums_) > least_mean))
        return std::nullopt;

    spread_detection found{
        sample_time{start, 0} + static_cast<double>(lag) * samples_per_lag_, cfo_hz, {}};
    for (std::int64_t symbol = 0; symbol < dwell_symbols; ++symbol) {
        const double phase =
            std::arg(sums_[lag]) / 2 + two_pi * cfo_hz * static_cast<double>(symbol) * symbol_s_;
        found.signs.push_back(
            (despread_[symbol * period_lags_ + lag] * std::polar(1.0F, static_cast<float>(-phase)))
                        .real() < 0
                ? -1
                : 1);
    }
    return found;
}

} // namespace gr::uwbphy::sync
