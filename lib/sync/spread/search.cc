#include "sync/spread/search.h"

#include "dsp/vector_ops.h"
#include "sync/pulse_filter.h"

#include <algorithm>

namespace gr::uwbphy::sync {

spread_search::spread_search(const preamble& wanted, double sample_rate_hz, double max_ppm)
    : period_lags_(lags_per_chip * wanted.period_chips()),
      samples_per_lag_(sample_rate_hz / wanted.chip_rate_hz / lags_per_chip),
      symbol_s_(static_cast<double>(wanted.period_chips()) / wanted.chip_rate_hz),
      cfo_spacing_hz_(1 / (4 * look_symbols * symbol_s_)),
      most_steps_(
          static_cast<int>(std::ceil(max_ppm * per_ppm * wanted.carrier_hz / cfo_spacing_hz_)) + 1),
      filter_(pulse_filter_for(sample_rate_hz / wanted.chip_rate_hz)),
      filtered_((look_symbols + 1) * period_lags_),
      despread_(look_symbols * period_lags_),
      groups_(despread_.size() / group_symbols),
      sums_(period_lags_)
{
    for (std::int64_t chip = 0; chip < wanted.period_chips(); ++chip)
        if (wanted.symbol[chip] != 0)
            code_.push_back({static_cast<std::uint32_t>(chip * lags_per_chip),
                             static_cast<float>(wanted.symbol[chip])});
}

std::int64_t spread_search::reach_samples() const
{
    return ceil_to_int(static_cast<double>(filtered_.size()) * samples_per_lag_) + filter_.reach() +
           1;
}

void spread_search::add_squares(double cfo_hz, double noise_power)
{
    std::array<kernels::turned_tap, look_symbols / group_symbols> turns;
    const double gain = 1 / (noise_power * std::sqrt(2.0 * look_symbols));
    for (std::size_t group = 0; group < turns.size(); ++group) {
        const double time_s =
            (static_cast<double>(group * group_symbols) + (group_symbols - 1) / 2.0) * symbol_s_;
        turns[group] = {static_cast<std::uint32_t>(group * period_lags_),
                        static_cast<sample>(std::polar(gain, -2 * two_pi * cfo_hz * time_s))};
    }
    kernels::sum_turned(groups_.data(), turns, sums_);
}

std::optional<spread_detection> spread_search::look(dsp::sample_window& stream, std::int64_t start)
{
    const std::span input = stream.read(start - lead_samples(), lead_samples() + reach_samples());
    filter_.read(&input[lead_samples()], 0, samples_per_lag_, filtered_);
    kernels::sum_shifted(filtered_.data(), code_, despread_);
    const double power = dsp::energy(despread_) / static_cast<double>(despread_.size());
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
    const auto strongest =
        std::max_element(sums_.begin(), sums_.end(), [](sample left, sample right) {
            return std::norm(left) < std::norm(right);
        });
    // Noise passes either in about one look of 100 000.
    constexpr double least_peak = 18;
    constexpr double least_mean = 2.6;
    if (!(std::norm(*strongest) > least_peak ||
          dsp::energy(sums_) > least_mean * static_cast<double>(period_lags_)))
        return std::nullopt;

    const std::int64_t lag = strongest - sums_.begin();
    spread_detection found{
        sample_time{start, 0} + static_cast<double>(lag) * samples_per_lag_, cfo_hz, {}};
    for (std::int64_t symbol = 0; symbol < look_symbols; ++symbol) {
        const double phase =
            std::arg(*strongest) / 2 + two_pi * cfo_hz * static_cast<double>(symbol) * symbol_s_;
        found.signs.push_back(
            (despread_[symbol * period_lags_ + lag] * std::polar(1.0F, static_cast<float>(-phase)))
                        .real() < 0
                ? -1
                : 1);
    }
    return found;
}

} // namespace gr::uwbphy::sync
