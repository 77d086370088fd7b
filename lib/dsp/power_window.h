#pragma once

#include "dsp/conditioned_stream.h"

#include <algorithm>

namespace gr::uwbphy::dsp {

/// A stream as an energy detector sees it: |x|², or an envelope as it was recorded.
class power_window final : public sample_window
{
public:
    /// `samples` come from `stream`. Both must outlive the window.
    power_window(sample_window& samples, const conditioned_stream& stream)
        : samples_(samples), stream_(stream)
    {
    }

    [[nodiscard]] bool covers(std::int64_t end_index) const override
    {
        return samples_.covers(end_index);
    }
    [[nodiscard]] std::span<const sample> read(std::int64_t first, std::int64_t count) override
    {
        return powers_in(samples_.read(first, count));
    }
    [[nodiscard]] std::span<const sample> read_beside(std::int64_t first, std::int64_t count,
                                                      own_level own) override
    {
        return powers_in(samples_.read_beside(first, count, own));
    }
    [[nodiscard]] suppression suppression_in(std::int64_t first, std::int64_t count,
                                             own_level own) override
    {
        return samples_.suppression_in(first, count, own);
    }

private:
    [[nodiscard]] std::span<const sample> powers_in(std::span<const sample> samples)
    {
        if (stream_.is_envelope())
            return samples;
        powers_.resize(std::max(powers_.size(), samples.size()));
        std::transform(samples.begin(), samples.end(), powers_.begin(),
                       [](sample value) { return std::norm(value); });
        return std::span{powers_}.first(samples.size());
    }

    sample_window& samples_;
    const conditioned_stream& stream_;
    std::vector<sample> powers_;
};

} // namespace gr::uwbphy::dsp
