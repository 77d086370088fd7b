#include "conformance/dc_free_window.h"

#include "dsp/vector_ops.h"

#include <algorithm>
#include <numeric>

namespace gr::uwbphy::conformance {

dc_free_window::dc_free_window(dsp::sample_window& samples, std::int64_t frame_first,
                               std::int64_t frame_end)
    : samples_(samples)
{
    constexpr std::int64_t piece_samples = 1024;
    constexpr std::int64_t pieces_a_side = 32;
    std::vector<std::pair<double, sample>> variances_and_means;
    for (std::int64_t n = -pieces_a_side; n < pieces_a_side; ++n) {
        const std::int64_t first = (n < 0 ? frame_first : frame_end) + n * piece_samples;
        if (first < 0 || !samples.covers(first + piece_samples))
            continue;
        const std::span piece = samples.read(first, piece_samples);
        const sample mean =
            std::accumulate(piece.begin(), piece.end(), sample{}) / float{piece_samples};
        variances_and_means.emplace_back(dsp::energy(piece) / piece_samples - std::norm(mean),
                                         mean);
    }
    double quietest = std::numeric_limits<double>::infinity();
    for (const auto& [variance, mean] : variances_and_means)
        quietest = std::min(quietest, variance);
    constexpr double scatter = 1.5;
    float pieces = 0;
    for (const auto& [variance, mean] : variances_and_means) {
        if (variance <= std::max(scatter * quietest, quietest)) {
            pieces += 1;
            offset_ += (mean - offset_) / pieces;
        }
    }
    constexpr double harmless_share = 0.05; // more than a neighbouring frame's own mean has
    if (std::norm(offset_) < harmless_share * quietest)
        offset_ = 0;
}

std::span<const sample> dc_free_window::read(std::int64_t first, std::int64_t count)
{
    const std::span stored = samples_.read(first, count);
    if (offset_ == sample{})
        return stored;
    piece_.resize(stored.size());
    std::transform(stored.begin(), stored.end(), piece_.begin(),
                   [&](sample value) { return value - offset_; });
    return piece_;
}

} // namespace gr::uwbphy::conformance
