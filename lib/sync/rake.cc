#include "sync/rake.h"

#include "core/units.h"
#include "dsp/vector_ops.h"

namespace gr::uwbphy::sync {

double keep_fingers(channel_estimate& channel, const path_shape& shape, int taps_per_chip,
                    int fingers)
{
    constexpr std::int64_t margin = 2 * path_shape::reach_taps;
    std::vector<sample> whole(margin);
    whole.insert(whole.end(), channel.response.begin(), channel.response.end());
    whole.resize(whole.size() + margin);
    std::vector<sample> rest = whole;
    std::vector<sample> rake(whole.size());
    matched_filter& filter = channel.filter;
    const std::int64_t first =
        std::max<std::int64_t>(channel.zero_tap + filter.first_tap, 0) + margin;
    const std::int64_t end = channel.end_tap() + margin;
    for (int finger = 0; finger < fingers; ++finger) {
        std::pair<float, double> best{-1, 0};
        for (std::int64_t tap = first; tap < end; ++tap)
            best = std::max(best,
                            {std::norm(shape.amplitude_in(rest, static_cast<double>(tap))), tap});
        const double tap = shape.peak_near(rest, best.second);
        const sample amplitude = shape.amplitude_in(rest, tap);
        shape.add_to(rest, tap, -amplitude);
        shape.add_to(rake, tap, amplitude);
    }
    std::vector<sample> taps(rake.begin() + first, rake.begin() + end);
    const double gain = dsp::correlate(&whole[first], taps).real();
    const double gathered = square(gain) / dsp::energy(taps);
    if (!(gain > 0))
        return 1;
    std::vector<sample> pulse = taps;
    dsp::scale(pulse, gain / dsp::energy(taps));
    dsp::scale(taps, 1 / gain);
    filter.set_taps(taps, first - margin - channel.zero_tap, pulse, taps_per_chip);
    filter.pulse_variance = channel.noise_density / gathered;
    return std::min(gathered / filter.pulse_energy, 1.0);
}

} // namespace gr::uwbphy::sync
