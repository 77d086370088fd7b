#include <gnuradio/uwbphy/io/memory_source.h>

#include <algorithm>

namespace gr::uwbphy {

memory_source::memory_source(sample_view samples, double sample_rate_hz, std::int64_t first_sample)
    : samples_(samples), first_sample_(first_sample), position_(first_sample)
{
    info_.format = samples.format;
    info_.sample_rate_hz = sample_rate_hz;
    info_.samples = first_sample + static_cast<std::int64_t>(samples.size());
}

sample_view memory_source::read()
{
    constexpr std::size_t piece_samples = 1U << 24U;
    const auto passed = static_cast<std::size_t>(position_ - first_sample_);
    const std::size_t count = std::min(samples_.size() - passed, piece_samples);
    position_ += static_cast<std::int64_t>(count);
    ended_ = count == 0;
    return samples_.subview(passed, count);
}

std::unique_ptr<sample_source> memory_source::reopened_at(std::int64_t position) const
{
    auto other = std::make_unique<memory_source>(samples_, info_.sample_rate_hz, first_sample_);
    other->position_ = position;
    return other;
}

} // namespace gr::uwbphy
