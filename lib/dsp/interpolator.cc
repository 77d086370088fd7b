#include "dsp/interpolator.h"

#include "core/units.h"
#include "dsp/filter_design.h"
#include "kernels/kernels.h"

#include <algorithm>
#include <array>

namespace gr::uwbphy::dsp {

interpolator::interpolator(const std::function<double(double)>& response, double half_span,
                           unsigned phase_bits)
    : taps_(round_up(ceil_to_int(2 * half_span), kernels::polyphase_table::tap_multiple)),
      phase_bits_(phase_bits)
{
    const std::size_t phases = std::size_t{1} << phase_bits;
    const double taps_before = static_cast<double>(taps_) / 2 - 1;
    rows_.reserve(2 * taps_ * phases);
    for (std::size_t phase = 0; phase < phases; ++phase) {
        const double fraction = static_cast<double>(phase) / static_cast<double>(phases);
        for (std::size_t tap = 0; tap < taps_; ++tap) {
            const double time = fraction + taps_before - static_cast<double>(tap);
            rows_.insert(rows_.end(), 2, static_cast<float>(response(time)));
        }
    }
}

interpolator interpolator::low_pass(double cutoff, double half_span, unsigned phase_bits)
{
    return {[=](double time) { return low_pass_response(time, cutoff, half_span); }, half_span,
            phase_bits};
}

interpolator interpolator::short_for_band(double band, unsigned phase_bits)
{
    // Least squares: the taps' correlations are inverted once, by Gauss and Jordan.
    constexpr int taps = 8;
    const auto correlation = [=](double apart) {
        constexpr double beyond_band = 1e-4; // keeps the gain there small
        const auto sinc = [](double x) { return std::abs(x) < 1e-9 ? 1 : std::sin(x) / x; };
        return sinc(two_pi * band * apart) + beyond_band * sinc(two_pi * apart / 2);
    };
    std::array<std::array<double, 2 * std::size_t{taps}>, taps> rows{};
    for (int row = 0; row < taps; ++row) {
        for (int column = 0; column < taps; ++column)
            rows[row][column] = correlation(row - column);
        rows[row][taps + row] = 1;
    }
    for (int pivot = 0; pivot < taps; ++pivot) {
        const auto unit = rows[pivot];
        for (int row = 0; row < taps; ++row) {
            const double share = (rows[row][pivot] - (row == pivot ? 1 : 0)) / unit[pivot];
            for (std::size_t column = 0; column < unit.size(); ++column)
                rows[row][column] -= share * unit[column];
        }
    }
    const auto response = [&](double time) {
        const std::int64_t tap = taps / 2 - 1 - floor_to_int(time);
        double sum = 0;
        for (int other = 0; other < taps; ++other)
            sum += rows[tap][taps + other] * correlation(time + static_cast<double>(tap - other));
        return sum;
    };
    return {response, taps / 2.0, phase_bits};
}

void interpolator::read(const sample* at, double position, double step, std::span<sample> out,
                        double most_drift) const
{
    // While the position drifts by less than that, one row serves all outputs, and they need no sum
    // across a vector.
    constexpr double shortest_run = 64;
    const auto outputs = static_cast<double>(out.size());
    const double runs = std::max(std::ceil(std::abs(step - 1) * outputs / most_drift), 1.0);
    if (outputs >= runs * shortest_run) {
        const auto count = static_cast<std::size_t>(runs);
        for (std::size_t run = 0; run < count; ++run) {
            const std::size_t first = out.size() * run / count;
            const std::size_t end = out.size() * (run + 1) / count;
            const double middle = static_cast<double>(first + end - 1) / 2;
            const std::int64_t place =
                std::llround((position + middle * (step - 1)) * (1 << phase_bits_));
            kernels::filter(&rows_[2 * taps_ * (place & ((1 << phase_bits_) - 1))], taps_,
                            at - (taps_ / 2 - 1) + (place >> phase_bits_) + first,
                            out.subspan(first, end - first));
        }
        return;
    }
    kernels::resample({rows_.data(), taps_, phase_bits_}, at - (taps_ / 2 - 1), position, step,
                      out);
}

sample value_between(std::span<const sample> samples, double position)
{
    constexpr double half_span = 12;
    const std::int64_t first = std::max<std::int64_t>(ceil_to_int(position - half_span), 0);
    const std::int64_t end = std::min(ceil_to_int(position + half_span), std::ssize(samples));
    sample value;
    for (std::int64_t n = first; n < end; ++n)
        value += samples[n] * static_cast<float>(low_pass_response(
                                  position - static_cast<double>(n), 0.5, half_span));
    return value;
}

} // namespace gr::uwbphy::dsp
