#include "conformance/clipping.h"

#include "dsp/clipping_meter.h"

#include <algorithm>
#include <utility>

namespace gr::uwbphy::conformance {
namespace {

constexpr std::int64_t fewest_hits = 8;

/// The two largest magnitudes so far, and how often each came.
struct ceiling {
    float largest = 0;
    float second = 0;
    std::int64_t hits = 0;
    std::int64_t second_hits = 0;

    void add(float value)
    {
        const float size = std::abs(value);
        if (size < second)
            return;
        if (size > largest) {
            second = std::exchange(largest, size);
            second_hits = std::exchange(hits, 1);
        } else if (size == largest) {
            ++hits;
        } else {
            second_hits = size == second ? second_hits + 1 : 1;
            second = size;
        }
    }

    /// A converter's highest step in use is met about as often as the one below.
    [[nodiscard]] bool is_piled_up() const { return hits >= fewest_hits && hits > 3 * second_hits; }
};

} // namespace

bool sits_at_limit(dsp::sample_window& samples, std::int64_t first_sample, std::int64_t end_sample,
                   bool are_integers)
{
    constexpr std::int64_t piece_samples = 65536;
    dsp::clipping_meter meter;
    ceiling in_phase;
    ceiling quadrature;
    for (std::int64_t first = first_sample; first < end_sample; first += piece_samples) {
        const std::span piece = samples.read(first, std::min(piece_samples, end_sample - first));
        meter.add(piece);
        for (const sample value : piece) {
            in_phase.add(value.real());
            quadrature.add(value.imag());
        }
    }
    if (are_integers)
        return meter.share() * static_cast<double>(end_sample - first_sample) >= fewest_hits;
    const bool is_full_scale = meter.share() > 0;
    return (in_phase.largest == quadrature.largest || is_full_scale) &&
           (in_phase.largest >= quadrature.largest ? in_phase : quadrature).is_piled_up();
}

} // namespace gr::uwbphy::conformance
