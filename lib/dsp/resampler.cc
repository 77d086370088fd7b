#include "dsp/resampler.h"

#include "core/units.h"

#include <algorithm>

namespace gr::uwbphy::dsp {
namespace {

std::optional<interpolator> resampling_filter(double excess_step, double delay_samples)
{
    if (excess_step == 0 && delay_samples == 0)
        return std::nullopt;
    constexpr double clock_error = 2e-3; // a step this near 1 aliases nothing that matters
    const double stretch = excess_step > clock_error ? 1 + excess_step : 1;
    return interpolator::low_pass(0.5 / stretch, 16 * stretch, 9);
}

} // namespace

resampler::resampler(double excess_step, double delay_samples)
    : excess_step_(excess_step),
      first_position_(-delay_samples * (1 + excess_step)),
      filter_(resampling_filter(excess_step, delay_samples)),
      reach_(filter_ ? filter_->reach() : 0),
      pending_start_(floor_to_int(first_position_) - reach_),
      pending_(-pending_start_)
{
}

sample_time resampler::position_of(std::int64_t output) const
{
    return sample_time{output, 0} + (first_position_ + static_cast<double>(output) * excess_step_);
}

std::size_t resampler::flush_samples() const
{
    return 2 * reach_ + ceil_to_int((block_samples + 1) * (1 + excess_step_));
}

void resampler::push(std::span<const sample> in, std::vector<sample>& out)
{
    pending_.insert(pending_.end(), in.begin(), in.end());
    const std::int64_t pending_end = pending_start_ + std::ssize(pending_);
    for (; position_of(produced_ + block_samples).whole + reach_ <= pending_end;
         produced_ += block_samples) {
        out.resize(out.size() + block_samples);
        const std::span block = std::span{out}.last(block_samples);
        const sample_time start = position_of(produced_);
        const sample* at = &pending_[start.whole - pending_start_];
        if (filter_)
            filter_->read(at, start.fraction, 1 + excess_step_, block);
        else
            std::copy_n(at, block_samples, block.begin());
    }
    const std::int64_t used = position_of(produced_).whole - reach_ - pending_start_;
    pending_.erase(pending_.begin(), pending_.begin() + used);
    pending_start_ += used;
}

} // namespace gr::uwbphy::dsp
