#include "dsp/pulse.h"

#include "core/text.h"
#include "core/units.h"
#include "dsp/fft.h"
#include "dsp/filter_design.h"
#include "dsp/interpolator.h"
#include "dsp/vector_ops.h"
#include "dsp/waveform.h"

#include <algorithm>
#include <array>
#include <bit>

namespace gr::uwbphy::dsp {
namespace {

constexpr int points_per_duration = 32;
constexpr double longest_pulse_s = 200e-9;

/// The impulse response of 1 / Π (s − pole), as the sum of its residues.
double butterworth_response(double time_rad)
{
    constexpr int order = 4;
    std::array<std::complex<double>, order> poles;
    for (int k = 0; k < order; ++k)
        poles[k] = std::polar(1.0, two_pi * (2 * k + 1 + order) / (4 * order));
    std::complex<double> sum;
    for (const auto& pole : poles) {
        std::complex<double> residue = std::exp(pole * time_rad);
        for (const auto& other : poles)
            if (&other != &pole)
                residue /= pole - other;
        sum += residue;
    }
    return sum.real();
}

} // namespace

pulse::pulse(std::vector<sample> fine_samples, double rate_hz)
    : samples_(std::move(fine_samples)), rate_hz_(rate_hz)
{
    const auto peak = samples_.begin() + 1 + strongest({samples_.begin() + 1, samples_.end() - 1});
    peak_index_ = static_cast<double>(peak - samples_.begin()) +
                  parabolic_peak(std::abs(peak[-1]), std::abs(peak[0]), std::abs(peak[1]));
    scale(samples_, 1 / std::abs(*peak));
    scale(samples_, std::sqrt(rate_hz / energy(samples_)));
}

pulse pulse::root_raised_cosine(double duration_s, double roll_off)
{
    constexpr int half_span = 8 * points_per_duration;
    std::vector<sample> samples;
    for (int n = -half_span; n <= half_span; ++n) {
        const double outer_half = std::max(2.0 * std::abs(n) / half_span - 1, 0.0);
        samples.emplace_back(static_cast<float>(
            dsp::root_raised_cosine(1.0 * n / points_per_duration, roll_off) * taper(outer_half)));
    }
    return {std::move(samples), points_per_duration / duration_s};
}

pulse pulse::butterworth(double duration_s)
{
    constexpr double corner = 0.45;
    std::vector<sample> samples;
    for (int n = 0; n <= 10 * points_per_duration; ++n)
        samples.emplace_back(
            static_cast<float>(butterworth_response(two_pi * corner * n / points_per_duration)));
    return {std::move(samples), points_per_duration / duration_s};
}

pulse pulse::hann(double duration_s)
{
    // The shorter it is, the better it ranges. At 2 Tp it would touch the spectrum mask of
    // 802.15.4, and this length leaves a margin of 1 dB.
    constexpr double length_durations = 2.06;
    constexpr int points = 2 * points_per_duration;
    std::vector<sample> samples;
    for (int n = 0; n <= points; ++n)
        samples.emplace_back(static_cast<float>(square(std::sin(std::numbers::pi * n / points))));
    return {std::move(samples), points / (length_durations * duration_s)};
}

pulse pulse::half_sine(double duration_s)
{
    constexpr int points = 2 * points_per_duration;
    std::vector<sample> samples;
    for (int n = 0; n <= points; ++n)
        samples.emplace_back(static_cast<float>(std::sin(std::numbers::pi * n / points)));
    return {std::move(samples), points / duration_s};
}

pulse pulse::from_samples(std::span<const sample> samples, double rate_hz)
{
    const double duration_s = static_cast<double>(samples.size()) / rate_hz;
    if (duration_s > longest_pulse_s)
        refuse("the pulse lasts {:.0f} ns, and {:.0f} ns is the most; check --pulse-rate",
               duration_s * 1e9, longest_pulse_s * 1e9);
    constexpr double fine_rate_hz = 16e9;
    constexpr std::int64_t margin = 12;
    const std::int64_t factor =
        std::clamp<std::int64_t>(ceil_to_int(fine_rate_hz / rate_hz), 1, 32);
    std::vector<sample> fine;
    for (std::int64_t n = -margin * factor; n < (std::ssize(samples) + margin) * factor; ++n)
        fine.push_back(
            value_between(samples, static_cast<double>(n) / static_cast<double>(factor)));
    return {std::move(fine), rate_hz * static_cast<double>(factor)};
}

pulse pulse::from_settings(const settings& options, double duration_s, double stream_rate_hz,
                           double roll_off)
{
    const std::string shape = options->pulse();
    pulse made = [&] {
        if (lower_case(shape) == "rrc")
            return root_raised_cosine(duration_s, roll_off);
        if (lower_case(shape) == "butterworth")
            return butterworth(duration_s);
        if (lower_case(shape) == "hann")
            return hann(duration_s);
        try {
            return from_samples(load_waveform(shape),
                                options->pulse_rate_hz.value_or(stream_rate_hz));
        } catch (const input_error& error) {
            refuse("--pulse takes rrc, butterworth, hann or samples: {}", error.what());
        }
    }();
    made.nominal_duration_s_ = duration_s;
    return made;
}

sample pulse::at(double time_s) const
{
    const double position = time_s * rate_hz_ + peak_index_;
    const std::int64_t before = floor_to_int(position);
    const auto point = [&](std::int64_t offset) {
        const std::int64_t index = before + offset;
        return index >= 0 && index < std::ssize(samples_) ? samples_[index] : sample{};
    };
    const auto x = static_cast<float>(position - static_cast<double>(before));
    return point(-1) * (-x * (x - 1) * (x - 2) / 6) + point(0) * ((x + 1) * (x - 1) * (x - 2) / 2) +
           point(1) * (-(x + 1) * x * (x - 2) / 2) + point(2) * ((x + 1) * x * (x - 1) / 6);
}

double pulse::end_s() const
{
    return start_s() + static_cast<double>(samples_.size() - 1) / rate_hz_;
}

double pulse::occupied_bandwidth_hz(double share) const
{
    const std::size_t size = std::bit_ceil(8 * samples_.size());
    fft transform{size};
    const std::span spectrum = transform.run(samples_);
    double missing = share * energy(spectrum) - std::norm(spectrum[0]);
    std::size_t bin = 1;
    for (; missing > 0 && bin < size / 2; ++bin)
        missing -= std::norm(spectrum[bin]) + std::norm(spectrum[size - bin]);
    return rate_hz_ * static_cast<double>(2 * bin - 1) / static_cast<double>(size);
}

std::pair<double, double> pulse::band_edges_hz(double down_db) const
{
    const auto size = static_cast<std::int64_t>(std::bit_ceil(16 * samples_.size()));
    fft transform(size);
    const std::span spectrum = transform.run(samples_);
    const double least = std::norm(spectrum[strongest(spectrum)]) / power_from_db(down_db);
    const auto edge_from = [&](std::int64_t bin, std::int64_t way) {
        while (std::norm(spectrum[(bin + size) % size]) < least)
            bin += way;
        return rate_hz_ * static_cast<double>(bin) / static_cast<double>(size);
    };
    return {edge_from(-size / 2, 1), edge_from(size / 2, -1)};
}

pulse pulse::fitted_to(double sample_rate_hz) const
{
    // Below this, aliasing does less harm than a filter's ringing would.
    constexpr double tolerated_aliasing = 2e-3;
    if (occupied_bandwidth_hz(1 - tolerated_aliasing) <= sample_rate_hz)
        return *this;
    return low_passed(0.92 * sample_rate_hz, 0.08 / 0.92);
}

pulse pulse::low_passed(double width_hz, double transition_share) const
{
    const double width = width_hz / rate_hz_;
    const std::vector<sample> filter = low_pass_taps(width / 2, transition_share * width);
    pulse fitted = *this;
    fitted.samples_ = convolve(samples_, filter);
    fitted.peak_index_ += static_cast<double>(filter.size() - 1) / 2;
    return fitted;
}

pulse::sampled pulse::sampled_at(double rate_hz) const
{
    sampled result{{}, floor_to_int(-start_s() * rate_hz)};
    for (std::int64_t n = -result.peak_tap; n <= floor_to_int(end_s() * rate_hz); ++n)
        result.taps.push_back(at(static_cast<double>(n) / rate_hz));
    scale(result.taps, 1 / std::sqrt(rate_hz));
    return result;
}

} // namespace gr::uwbphy::dsp
