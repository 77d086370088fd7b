#include "conformance/clipping.h"

#include "dsp/clipping_meter.h"

#include <algorithm>

namespace gr::uwbphy::conformance {
namespace {

/// The largest magnitude so far, and how often it came.
struct ceiling {
    float largest = 0;
    std::int64_t hits = 0;

    void add(float value)
    {
        const float size = std::abs(value);
        if (size < largest)
            return;
        hits = size == largest ? hits + 1 : 1;
        largest = size;
    }
};

} // namespace

bool sits_at_limit(dsp::sample_window& samples, std::int64_t first_sample, std::int64_t end_sample,
                   bool are_integers)
{
    constexpr std::int64_t piece_samples = 65536;
    constexpr std::int64_t fewest_hits = 8;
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
           (in_phase.largest >= quadrature.largest ? in_phase : quadrature).hits >= fewest_hits;
}

} // namespace gr::uwbphy::conformance
