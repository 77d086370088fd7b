#include "dsp/pulse_shaper.h"

#include "core/units.h"
#include "kernels/kernels.h"

#include <algorithm>

namespace gr::uwbphy::dsp {

pulse_shaper::pulse_shaper(const pulse& shape, double chip_rate_hz, double sample_rate_hz,
                           double pulse_energy)
    : samples_per_chip_(sample_rate_hz / chip_rate_hz)
{
    const pulse fitted = shape.fitted_to(sample_rate_hz);
    lead_samples_ = ceil_to_int(-fitted.start_s() * sample_rate_hz);
    taps_ = lead_samples_ + ceil_to_int(fitted.end_s() * sample_rate_hz) + 1;
    const auto gain = static_cast<float>(std::sqrt(pulse_energy / sample_rate_hz));
    rows_.reserve(phases * taps_);
    for (std::int64_t phase = 0; phase < phases; ++phase) {
        const double peak = static_cast<double>(lead_samples_ * phases + phase) / phases;
        for (std::int64_t tap = 0; tap < taps_; ++tap)
            rows_.push_back(gain * fitted.at((static_cast<double>(tap) - peak) / sample_rate_hz));
    }
}

void pulse_shaper::add(std::span<const std::int8_t> chips, double gain, sample_time first_peak,
                       std::int64_t first_sample, std::span<sample> out) const
{
    const std::int64_t shift = first_peak.whole - first_sample;
    const auto chip_near = [&](std::int64_t index) {
        return std::clamp<std::int64_t>(
            floor_to_int(static_cast<double>(index - shift) / samples_per_chip_), 0,
            std::ssize(chips));
    };
    const std::int64_t end_chip = chip_near(std::ssize(out) + 2 * taps_);
    for (std::int64_t chip = chip_near(-2 * taps_); chip < end_chip; ++chip) {
        if (chips[chip] == 0)
            continue;
        const std::int64_t peak = std::llround(
            (first_peak.fraction + static_cast<double>(chip) * samples_per_chip_) * phases);
        const std::int64_t start = shift + peak / phases - lead_samples_;
        const std::int64_t from = std::max<std::int64_t>(start, 0);
        const std::int64_t to = std::min(start + taps_, std::ssize(out));
        if (from < to)
            kernels::add_scaled(&rows_[peak % phases * taps_ + from - start],
                                static_cast<float>(gain * chips[chip]),
                                out.subspan(from, to - from));
    }
}

} // namespace gr::uwbphy::dsp
