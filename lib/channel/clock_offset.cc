#include "channel/clock_offset.h"

#include "core/units.h"
#include "kernels/kernels.h"

#include <algorithm>

namespace gr::uwbphy::channel {

clock_offset::clock_offset(double ppm, double cycles_per_sample, double phase_rad)
    : excess_step_(ppm * per_ppm),
      cycles_per_sample_(cycles_per_sample),
      phase_rad_(phase_rad),
      filter_(ppm == 0 ? std::nullopt : std::optional{dsp::interpolator::low_pass(0.5, 16, 9)}),
      reach_(filter_ ? filter_->reach() : 0),
      pending_(reach_),
      pending_start_(-reach_)
{
}

sample_time clock_offset::position_of(std::int64_t output) const
{
    return sample_time{output, 0} + static_cast<double>(output) * excess_step_;
}

void clock_offset::push(std::span<const sample> in, std::vector<sample>& out)
{
    constexpr std::int64_t block_samples = 512;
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
        const double cycles = std::fmod(cycles_per_sample_ * static_cast<double>(produced_), 1);
        kernels::rotate(block, phase_rad_ + two_pi * cycles, two_pi * cycles_per_sample_);
    }
    const std::int64_t used = position_of(produced_).whole - reach_ - pending_start_;
    pending_.erase(pending_.begin(), pending_.begin() + used);
    pending_start_ += used;
}

} // namespace gr::uwbphy::channel
