#pragma once

#include "dsp/conditioned_stream.h"

#include <algorithm>

namespace gr::uwbphy::dsp {

/// A stream as an energy detector sees it: |x|², or an envelope as it was recorded.
class power_window final : public sample_window
{
public:
    /// `stream` must outlive the window.
    explicit power_window(conditioned_stream& stream) : stream_(stream) {}

    [[nodiscard]] bool covers(std::int64_t end_index) const override
    {
        return stream_.covers(end_index);
    }

    [[nodiscard]] std::span<const sample> read(std::int64_t first, std::int64_t count) override
    {
        const std::span samples = stream_.read(first, count);
        if (stream_.is_envelope())
            return samples;
        powers_.resize(std::max(powers_.size(), samples.size()));
        std::transform(samples.begin(), samples.end(), powers_.begin(),
                       [](sample value) { return std::norm(value); });
        return std::span{powers_}.first(count);
    }

private:
    conditioned_stream& stream_;
    std::vector<sample> powers_;
};

} // namespace gr::uwbphy::dsp
