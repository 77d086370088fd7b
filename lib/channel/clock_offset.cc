#include "channel/clock_offset.h"

#include "core/units.h"
#include "kernels/kernels.h"

namespace gr::uwbphy::channel {

clock_offset::clock_offset(double ppm, double cycles_per_sample, double phase_rad)
    : resampler_(ppm * per_ppm), cycles_per_sample_(cycles_per_sample), phase_rad_(phase_rad)
{
}

void clock_offset::push(std::span<const sample> in, std::vector<sample>& out)
{
    constexpr std::int64_t block_samples = dsp::resampler::block_samples;
    std::size_t done = out.size();
    resampler_.push(in, out);
    for (; done < out.size(); done += block_samples, produced_ += block_samples) {
        const double cycles = std::fmod(cycles_per_sample_ * static_cast<double>(produced_), 1);
        kernels::rotate(std::span{out}.subspan(done, block_samples), phase_rad_ + two_pi * cycles,
                        two_pi * cycles_per_sample_);
    }
}

} // namespace gr::uwbphy::channel
