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
    const std::span seed = estimator.last_read();
    const std::size_t first_half = seed.size() / seed_symbols * middle;
    for (const float amplitude : take_group(0, seed.first(first_half), clock, /*in_estimate=*/true))
        amplitudes_.push_back(amplitude);
    for (const float amplitude :
         take_group(middle, seed.subspan(first_half), clock, /*in_estimate=*/true))
        amplitudes_.push_back(amplitude);
    for (std::int64_t symbol = middle - 1; symbol >= 0; --symbol)
        start_.note(amplitudes_[symbol], symbol);
    for (std::int64_t symbol = middle; symbol < seed_symbols; ++symbol)
        end_.note(amplitudes_[symbol], symbol + 1);
}

std::span<const float> sync_walk::read_group(std::int64_t first)
{
    const sender_clock used = clock_;
    return take_group(first, estimator_.read_symbols(used, first, group_symbols_), used,
                      /*in_estimate=*/false);
}

std::span<const float> sync_walk::take_group(std::int64_t first, std::span<const sample> symbols,
                                             const sender_clock& used, bool in_estimate)
{
    const std::span sum = estimator_.sum_of(symbols, free_slot_);
    const std::int64_t count = std::ssize(symbols) / std::ssize(sum);
    const soft_pulse mean = estimator_.measure(sum) * (1 / static_cast<float>(count));
    const float size = std::sqrt(std::norm(mean.amplitude));
    sample correction = 1;
    if (size > 0.55F && mean.amplitude.real() > 0.2F && size < 4) { // it looks like SYNC
        const double chip = (static_cast<double>(first) + static_cast<double>(count) / 2) *
                            static_cast<double>(period_chips_);
        clock_.correct(
            filter_.error_from(mean, symbol_variance() / static_cast<double>(count), chip), used);
        correction = std::polar(
            1.0F, static_cast<float>(used.phase_rad().at(chip) - clock_.phase_rad().at(chip)));
        if (!in_estimate)
            estimator_.add_sum(sum, count, correction);
        keep({first, first + count, used, free_slot_, sum});
    }
    group_amplitudes_.resize(count);
    measure_amplitudes(symbols, mean.amplitude, correction);
    renew_estimate();
    return group_amplitudes_;
}

void sync_walk::keep(kept_group group)
{
    constexpr std::size_t most_groups = 128;
    groups_.insert(group.first < 0 ? groups_.begin() : groups_.end(), group);
    free_slot_ = groups_.size() + 1;
    if (groups_.size() > most_groups) {
        free_slot_ = groups_.front().slot;
        groups_.pop_front();
    }
}

/// Where the mean shows that no symbol is missing, it stands for each.
void sync_walk::measure_amplitudes(std::span<const sample> symbols, sample mean, sample correction)
{
    constexpr double sure_deviations = 2.5;
    const auto count = static_cast<double>(group_amplitudes_.size());
    const double margin =
        std::max(sure_deviations * std::sqrt(symbol_variance() / (2 * count)), 0.5 / count);
    const float usual = (mean * correction).real();
    const bool is_whole = usual > 1 - 1 / count + margin && usual < 1 + 1 / count;
    const double spike_power = 64 * (1 + symbol_variance());
    for (std::int64_t n = 0; n < std::ssize(group_amplitudes_); ++n) {
        const sample amplitude =
            is_whole ? usual
                     : estimator_.measure(estimator_.symbol(symbols, n)).amplitude * correction;
        // A spike is no symbol, and a burst of interference must not outvote the rest.
        group_amplitudes_[n] =
            std::norm(amplitude) > spike_power ? 0 : std::clamp(amplitude.real(), -4.0F, 4.0F);
    }
}

void sync_walk::renew_estimate()
{
    constexpr double ample_snr = 400; // of the estimate; more would not follow the frame any better
    if (estimator_.symbols_added() < 2 * estimated_symbols_ ||
        static_cast<double>(estimated_symbols_) >=
            std::max(ample_snr * symbol_variance(), 2.0 * static_cast<double>(seed_symbols_)))
        return;
    estimated_symbols_ = estimator_.symbols_added();
    if (auto better = estimator_.estimate())
        filter_ = std::move(better->filter);
}

void sync_walk::walk_back(std::int64_t earliest)
{
    while (!start_.is_certain(symbol_variance()) && first_symbol_ - group_symbols_ >= earliest) {
        const std::span group = read_group(first_symbol_ - group_symbols_);
        amplitudes_.insert(amplitudes_.begin(), group.begin(), group.end());
        for (std::int64_t n = group_symbols_ - 1; n >= 0; --n) {
            start_.note(group[n], --first_symbol_);
        }
    }
}

void sync_walk::step_forward()
{
    for (const float amplitude : read_group(next_symbol())) {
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
