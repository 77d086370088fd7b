#include "sync/sync_walk.h"

#include "core/units.h"

#include <algorithm>

namespace gr::uwbphy::sync {

sync_walk::sync_walk(channel_estimator& estimator, const sender_clock& clock, matched_filter filter,
                     std::int64_t period_chips, std::int64_t seed_symbols)
    : estimator_(estimator),
      clock_(clock),
      filter_(std::move(filter)),
      period_chips_(period_chips),
      seed_symbols_(seed_symbols),
      group_symbols_(std::max<std::int64_t>(seed_symbols / 2, 2)),
      estimated_symbols_(seed_symbols),
      start_{seed_symbols / 2},
      end_{seed_symbols / 2}
{
    const std::int64_t middle = seed_symbols / 2;
    for (const auto& [first, end] :
         {std::pair<std::int64_t, std::int64_t>{0, middle}, {middle, seed_symbols}})
        for (const float amplitude : take_group(first, end - first, /*in_estimate=*/true))
            amplitudes_.push_back(amplitude);
    for (std::int64_t symbol = middle - 1; symbol >= 0; --symbol)
        start_.note(amplitudes_[symbol], symbol);
    for (std::int64_t symbol = middle; symbol < seed_symbols; ++symbol)
        end_.note(amplitudes_[symbol], symbol + 1);
}

std::vector<float> sync_walk::take_group(std::int64_t first, std::int64_t count, bool in_estimate)
{
    const std::span symbols = estimator_.read_symbols(clock_, first, count);
    std::vector<sample> measured;
    soft_pulse mean{};
    for (std::int64_t n = 0; n < count; ++n) {
        const soft_pulse symbol = estimator_.measure(estimator_.symbol(symbols, n));
        measured.push_back(symbol.amplitude);
        mean += symbol * (1 / static_cast<float>(count));
    }

    sample correction = 1;
    const bool looks_like_sync = std::abs(mean.amplitude) > 0.55F && mean.amplitude.real() > 0.2F &&
                                 std::abs(mean.amplitude) < 4;
    if (looks_like_sync) {
        const auto size = static_cast<double>(count);
        const double chip =
            (static_cast<double>(first) + size / 2) * static_cast<double>(period_chips_);
        const double phase_before = clock_.phase_rad().at(chip);
        kept_group kept{first, first + count, clock_, estimator_.sum_of(symbols)};
        clock_.correct(filter_.error_from(mean, symbol_variance() / size, chip));
        correction =
            std::polar(1.0F, static_cast<float>(phase_before - clock_.phase_rad().at(chip)));
        if (!in_estimate)
            estimator_.add_sum(kept.sum, count, correction);
        groups_.insert(first < 0 ? groups_.begin() : groups_.end(), std::move(kept));
        constexpr std::size_t most_groups = 128;
        if (groups_.size() > most_groups)
            groups_.pop_front();
    }
    constexpr double ample_snr = 400; // of the estimate; more would not follow the frame any better
    if (estimator_.symbols_added() >= 2 * estimated_symbols_ &&
        static_cast<double>(estimated_symbols_) <
            std::max(ample_snr * symbol_variance(), 2.0 * static_cast<double>(seed_symbols_))) {
        estimated_symbols_ = estimator_.symbols_added();
        if (auto better = estimator_.estimate())
            filter_ = std::move(better->filter);
    }

    std::vector<float> amplitudes;
    amplitudes.reserve(count);
    for (const sample amplitude : measured) // a burst of interference must not outvote the rest
        amplitudes.push_back(std::clamp((amplitude * correction).real(), -4.0F, 4.0F));
    return amplitudes;
}

void sync_walk::walk_back(std::int64_t earliest)
{
    while (!start_.is_certain(symbol_variance()) && first_symbol_ - group_symbols_ >= earliest) {
        const std::vector<float> group =
            take_group(first_symbol_ - group_symbols_, group_symbols_, /*in_estimate=*/false);
        amplitudes_.insert(amplitudes_.begin(), group.begin(), group.end());
        for (std::int64_t n = group_symbols_ - 1; n >= 0; --n) {
            start_.note(group[n], --first_symbol_);
        }
    }
}

void sync_walk::step_forward()
{
    for (const float amplitude : take_group(next_symbol(), group_symbols_, /*in_estimate=*/false)) {
        amplitudes_.push_back(amplitude);
        end_.note(amplitude, next_symbol());
    }
}

bool sync_walk::ended(std::int64_t symbols) const
{
    return end_.is_certain(symbol_variance()) && next_symbol() >= end_.symbol + symbols;
}

bool sync_walk::confirmed() const
{
    // The seed always agrees with an estimate that was made from it, so it does not count.
    constexpr double least_nats = 25;
    constexpr double least_score = 4;
    double score = 0;
    for (std::int64_t symbol = start_.symbol; symbol < end_.symbol; ++symbol)
        if (symbol < 0 || symbol >= seed_symbols_)
            score += 2.0 * std::min(amplitudes_[symbol - first_symbol_], 2.0F) - 1;
    return score > std::max(least_nats * symbol_variance(), least_score);
}

std::int64_t sync_walk::next_symbol() const { return first_symbol_ + std::ssize(amplitudes_); }

double sync_walk::symbol_variance() const
{
    return filter_.amplitude_variance(estimator_.pulses_per_symbol());
}

std::vector<float> sync_walk::amplitudes_from(std::int64_t symbol) const
{
    return {amplitudes_.begin() + (symbol - first_symbol_), amplitudes_.end()};
}

} // namespace gr::uwbphy::sync
