#include "dsp/filter_design.h"

#include "core/units.h"
#include "kernels/kernels.h"

namespace gr::uwbphy::dsp {

using std::numbers::pi;

double taper(double position)
{
    // The exponential window: Kaiser's, near enough, without a Bessel function.
    constexpr double shape = 5.4;
    return std::abs(position) < 1 ? std::exp(shape * (std::sqrt(1 - square(position)) - 1)) : 0;
}

double low_pass_response(double time, double cutoff, double half_span)
{
    const double angle = two_pi * cutoff * time;
    const double sinc = std::abs(angle) < 1e-9 ? 1 : std::sin(angle) / angle;
    return 2 * cutoff * sinc * taper(time / half_span);
}

std::vector<sample> low_pass_taps(double cutoff, double transition)
{
    const std::int64_t half_span = ceil_to_int(2 / transition);
    std::vector<sample> taps;
    for (std::int64_t n = 1 - half_span; n < half_span; ++n)
        taps.emplace_back(static_cast<float>(
            low_pass_response(static_cast<double>(n), cutoff, static_cast<double>(half_span))));
    return taps;
}

double root_raised_cosine(double time, double roll_off)
{
    constexpr double nudge = 1e-6; // steps off the two points where the formula is 0 / 0
    double t = std::max(std::abs(time), nudge);
    if (std::abs(4 * roll_off * t - 1) < nudge)
        t += nudge;
    return (std::sin(pi * t * (1 - roll_off)) +
            4 * roll_off * t * std::cos(pi * t * (1 + roll_off))) /
           (pi * t * (1 - square(4 * roll_off * t)));
}

std::vector<sample> convolve(std::span<const sample> first, std::span<const sample> second)
{
    std::vector<sample> sum(first.size() + second.size() - 1);
    for (std::size_t n = 0; n < first.size(); ++n)
        kernels::add_scaled(second.data(), first[n], std::span{sum}.subspan(n, second.size()));
    return sum;
}

} // namespace gr::uwbphy::dsp
