#include "sync/burst_reader.h"

#include "core/units.h"

#include <algorithm>

namespace gr::uwbphy::sync {

burst_reader::burst_reader(frame_sampler& sampler, const acquisition& acquired)
    : sampler_(&sampler),
      acquired_(&acquired),
      clock_(acquired.clock),
      despread_(acquired.channel.filter.amplitude_taps.size())
{
}

std::int64_t burst_reader::first_sample_for(std::int64_t chip) const
{
    // A whole period of the preamble is more than the filter reaches back.
    const std::int64_t margin = std::ssize(acquired_->channel.response) / sampler_->taps_per_chip();
    return sampler_->first_sample_for(clock_, acquired_->rmarker_chip + chip - margin);
}

bool burst_reader::begin_stretch(std::int64_t first_chip, std::int64_t end_chip)
{
    const int taps_per_chip = sampler_->taps_per_chip();
    const std::int64_t echo_chips =
        (filter().first_tap + std::ssize(despread_)) / taps_per_chip + 1;
    if (!sampler_->covers(clock_, acquired_->rmarker_chip + end_chip + echo_chips))
        return false;
    first_chip_ = first_chip;
    end_chip_ = end_chip;
    stretch_.resize((end_chip - first_chip) * taps_per_chip + despread_.size());
    filled_taps_ = 0;
    return true;
}

soft_pulse burst_reader::read(std::int64_t chip, std::span<const float> signs, int spacing)
{
    const int taps_per_chip = sampler_->taps_per_chip();
    const auto step = static_cast<std::uint32_t>(spacing * taps_per_chip);
    const float share = 1 / static_cast<float>(signs.size());
    pulses_.resize(signs.size());
    for (std::uint32_t n = 0; n < signs.size(); ++n)
        pulses_[n] = {n * step, signs[n] * share};

    const std::int64_t start = (chip - first_chip_) * taps_per_chip;
    const std::int64_t end = start + pulses_.back().offset + std::ssize(despread_);
    if (end > filled_taps_) {
        // Where bursts lie close, one long read costs less than many short ones.
        constexpr std::int64_t close_taps = 128;
        constexpr std::int64_t long_read_taps = 1024;
        const bool close = start < filled_taps_ + close_taps;
        const std::int64_t from = std::max(start, filled_taps_);
        filled_taps_ = close ? std::clamp(from + long_read_taps, end, std::ssize(stretch_)) : end;
        const std::int64_t first_tap =
            (acquired_->rmarker_chip + first_chip_) * taps_per_chip + filter().first_tap;
        sampler_->read(clock_, first_tap + from,
                       std::span{stretch_}.subspan(from, filled_taps_ - from));
    }
    kernels::sum_shifted(&stretch_[start], pulses_, despread_);
    return filter().apply(despread_.data());
}

void burst_reader::track(const soft_pulse& weighted_sum, double weights, double variance)
{
    if (!(weights > 0.1 && weighted_sum.amplitude.real() > 0.05 * weights))
        return;
    const double middle =
        static_cast<double>(2 * acquired_->rmarker_chip + first_chip_ + end_chip_) / 2;
    clock_.correct(filter().error_from(weighted_sum * static_cast<float>(1 / weights),
                                       variance / weights, middle));
}

} // namespace gr::uwbphy::sync
