#include "conformance/rule_checks.h"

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
    if (seen.clipped_frames > 0)
        return fmt::format("clipped in {} of {} frames; lower the radio's gain",
                           seen.clipped_frames, seen.frames);
    return {};
}

std::string evidence::shape_obstacle() const
{
    constexpr double harmless_share = 0.01;
    if (std::string reason = amplitude_obstacle(); !reason.empty())
        return reason;
    // A filter inside the pulse's band rings, and each rule names that cause itself.
    const estimate& echoes = seen.pulse.echo_share;
    if (band.reach_hz * rules.reference_duration_s > 0.55 &&
        echoes.value > harmless_share + 3 * echoes.deviation())
        return fmt::format("echoes hold {:.0f} % of the energy or more; connect by cable",
                           100 * echoes.value);
    return {};
}

} // namespace gr::uwbphy::conformance
