#pragma once

#include "dsp/sample_window.h"

#include <algorithm>
#include <vector>

namespace gr::uwbphy::dsp {

struct excerpt {
    std::int64_t first;
    std::vector<sample> samples;
    suppression applied = {}; ///< to them, on average

    [[nodiscard]] std::int64_t end() const { return first + std::ssize(samples); }
};

/// Stretches of a stream, kept for later. The rest of it reads as zeros.
class excerpts final : public sample_window
{
public:
    void keep(std::int64_t first, std::span<const sample> samples, suppression applied = {})
    {
        kept_.push_back({first, {samples.begin(), samples.end()}, std::move(applied)});
    }

    /// That of the stretch around their middle.
    [[nodiscard]] suppression suppression_in(std::int64_t first, std::int64_t count,
                                             own_level /*own*/) override
    {
        for (const excerpt& each : kept_)
            if (first + count / 2 >= each.first && first + count / 2 < each.end())
                return each.applied;
        return {};
    }
    [[nodiscard]] bool covers(std::int64_t /*end_index*/) const override { return true; }

    [[nodiscard]] std::span<const sample> read(std::int64_t first, std::int64_t count) override
    {
        for (const excerpt& each : kept_)
            if (first >= each.first && first + count <= each.end())
                return std::span{each.samples}.subspan(first - each.first, count);
        padded_.assign(count, {});
        for (const excerpt& each : kept_) {
            const std::int64_t from = std::max(first, each.first);
            const std::int64_t to = std::min(first + count, each.end());
            if (from < to)
                std::copy_n(&each.samples[from - each.first], to - from, &padded_[from - first]);
        }
        return padded_;
    }

private:
    std::vector<excerpt> kept_;
    std::vector<sample> padded_;
};

} // namespace gr::uwbphy::dsp
