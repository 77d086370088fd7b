#include <gnuradio/uwbphy/io/memory_source.h>

#include <algorithm>

namespace gr::uwbphy {

memory_source::memory_source(sample_view samples, double sample_rate_hz, std::int64_t first_sample)
    : samples_(samples),
      position_(
          std::clamp<std::int64_t>(first_sample, 0, static_cast<std::int64_t>(samples.size())))
{
    info_.format = samples.format;
    info_.sample_rate_hz = sample_rate_hz;
    info_.samples = samples.size();
}

sample_view memory_source::read()
{
    constexpr std::int64_t piece_samples = 1 << 22;
    const std::int64_t count = std::min(piece_samples, *info_.samples - position_);
    ended_ = count == 0;
    position_ += count;
    return samples_.subview(position_ - count, count);
}

} // namespace gr::uwbphy
