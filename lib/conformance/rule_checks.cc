#include "conformance/rule_checks.h"

#include "conformance/waveform_ops.h"
#include <fmt/core.h>

#include <algorithm>

namespace gr::uwbphy::conformance {

double evidence::nearest_centre_hz() const
{
    const std::vector<double>& centres_hz = rules.channel_centres_hz;
    const auto is_nearer = [&](double left_hz, double right_hz) {
        return std::abs(left_hz - tuned_hz) < std::abs(right_hz - tuned_hz);
    };
    return centres_hz.empty() ? tuned_hz
                              : *std::min_element(centres_hz.begin(), centres_hz.end(), is_nearer);
}

std::string evidence::amplitude_obstacle() const
{
    if (seen.frames == 0)
        return no_frames;
    if (is_overlaid)
        return "another signal or lost samples spoil every frame";
    if (seen.clipped_frames > 0)
        return fmt::format("clipped in {} of {} frames; lower the radio's gain",
                           seen.clipped_frames, seen.frames);
    return {};
}

std::string evidence::find_echoes() const
{
    // A shaping filter's pulse has one phase, so where this one has not, fewer echoes tell of a
    // room.
    constexpr double telling_quadrature_share = 0.02;
    const double harmless_share =
        seen.pulse.quadrature_share > telling_quadrature_share ? 1e-3 : 1e-2;
    // A filter inside the pulse's band rings, and each rule names that cause itself.
    const estimate& echoes = seen.pulse.echo_share;
    if (band.reach_hz * rules.reference_duration_s > 0.55 &&
        echoes.value > harmless_share + 3 * echoes.deviation())
        return "it came with echoes; connect the transmitter by cable";
    return {};
}

std::string evidence::shape_obstacle() const
{
    const std::string reason = amplitude_obstacle();
    return reason.empty() ? echo_reason : reason;
}

std::string evidence::scale_obstacle() const
{
    return mask_obstacle.empty() ? shape_obstacle() : mask_obstacle;
}

double evidence::aliased_amplitude() const
{
    const observed_pulse& pulse = seen.pulse;
    if (sample_rate_hz > 1.001 * pulse.tap_rate_hz)
        return 0;
    double edge = 0;
    for (const double share : {-0.485, -0.46, 0.46, 0.485})
        edge = std::max(
            edge, std::abs(spectrum_at(pulse.taps, share * sample_rate_hz / pulse.tap_rate_hz)));
    const double noise = 3 * std::sqrt(pulse.noise * pulse.noisy_taps);
    return std::max(edge - noise, 0.0) / std::max(std::abs(spectrum_at(pulse.taps, 0)), edge);
}

} // namespace gr::uwbphy::conformance
