#include "dsp/pulse_shaper.h"

#include "core/units.h"
#include "kernels/kernels.h"

#include <algorithm>
#include <array>

namespace gr::uwbphy::dsp {
namespace {

constexpr std::int64_t padding = kernels::placed_row::padding;

} // namespace

pulse_shaper::pulse_shaper(const pulse& shape, double chip_rate_hz, double sample_rate_hz,
                           double pulse_energy, bool has_odd_chips_on_q)
    : samples_per_chip_(sample_rate_hz / chip_rate_hz)
{
    const pulse fitted = shape.fitted_to(sample_rate_hz);
    lead_samples_ = ceil_to_int(-fitted.start_s() * sample_rate_hz);
    taps_ = lead_samples_ + ceil_to_int(fitted.end_s() * sample_rate_hz) + 1;
    const auto gain = static_cast<float>(std::sqrt(pulse_energy / sample_rate_hz));
    rows_.resize(padding);
    for (std::int64_t phase = 0; phase < phases; ++phase) {
        const double peak = static_cast<double>(lead_samples_ * phases + phase) / phases;
        for (std::int64_t tap = 0; tap < taps_; ++tap)
            rows_.push_back(gain * fitted.at((static_cast<double>(tap) - peak) / sample_rate_hz));
        rows_.resize(rows_.size() + padding);
    }
    if (has_odd_chips_on_q) {
        odd_rows_offset_ = std::ssize(rows_);
        rows_.resize(2 * rows_.size());
        kernels::add_scaled(rows_.data(), {0, 1}, std::span{rows_}.subspan(odd_rows_offset_));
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
    const std::int64_t end_chip =
        std::min(chip_near(std::ssize(out) + 2 * taps_) + 1, std::ssize(chips));
    constexpr std::int64_t batch_chips = 512;
    std::array<std::int64_t, batch_chips> pulsed;
    std::array<kernels::placed_row, batch_chips> rows;
    for (std::int64_t first = chip_near(-2 * taps_); first < end_chip; first += batch_chips) {
        std::size_t pulses = 0;
        for (std::int64_t chip = first; chip < std::min(first + batch_chips, end_chip); ++chip) {
            pulsed[pulses] = chip;
            pulses += chips[chip] != 0 ? 1 : 0; // a branch here could not be predicted
        }
        for (std::size_t n = 0; n < pulses; ++n) {
            const double half_steps =
                (first_peak.fraction + static_cast<double>(pulsed[n]) * samples_per_chip_) * 2 *
                phases;
            const std::int64_t peak = (static_cast<std::int64_t>(half_steps) + 1) / 2;
            rows[n] = {&rows_[(pulsed[n] & 1) * odd_rows_offset_ + padding +
                              peak % phases * (taps_ + padding)],
                       shift + peak / phases - lead_samples_,
                       static_cast<float>(gain * chips[pulsed[n]])};
        }
        kernels::add_rows(std::span{rows}.first(pulses), taps_, out);
    }
}

} // namespace gr::uwbphy::dsp
