#include "sync/clock_refit.h"

#include "core/units.h"

#include <algorithm>

namespace gr::uwbphy::sync {
namespace {

/// The variance that the phases have beyond their noise; 0 unless it is clear.
double jitter_of(std::span<const clock_error> errors)
{
    // A pull bends the first ones.
    errors = errors.subspan(errors.size() / 4);
    double squares = 0;
    double noise = 0;
    for (std::size_t n = 2; n < errors.size(); ++n) {
        squares +=
            square(errors[n].phase_rad - 2 * errors[n - 1].phase_rad + errors[n - 2].phase_rad) / 6;
        noise += errors[n].phase_variance;
    }
    constexpr double chance_ratio = 3; // noise gets there with ten groups once in a hundred times
    return squares > chance_ratio * noise ? squares / static_cast<double>(errors.size() - 2) : 0;
}

} // namespace

carrier_timing_tracker refit_clock(const carrier_timing_tracker& used,
                                   std::span<const measured_group> groups,
                                   const matched_filter& filter, std::int64_t period_chips)
{
    soft_pulse overall{};
    for (const measured_group& group : groups)
        overall += group.mean * (static_cast<float>(group.end - group.first) /
                                 static_cast<float>(groups.back().end - groups.front().first));
    const clock_error offset = filter.error_from(overall, 0, 0);

    // A pull can turn the first groups by whole turns, so the phases are unwrapped from the last.
    std::vector<clock_error> errors;
    for (std::size_t count = groups.size(); count > 0; --count) {
        const auto* const group = &groups[count - 1];
        constexpr float least_amplitude = 0.25; // chosen: less is no SYNC
        if (!(std::abs(group->mean.amplitude) > least_amplitude))
            continue;
        clock_error error =
            filter.error_from(group->mean, group->variance,
                              static_cast<double>((group->first + group->end) * period_chips) / 2);
        const double later_rad =
            group->turned_rad == 0 || errors.empty() ? 0 : errors.back().phase_rad;
        error.phase_rad = later_rad + std::remainder(error.phase_rad + group->turned_rad -
                                                         offset.phase_rad - later_rad,
                                                     two_pi);
        error.delay_chips -= offset.delay_chips;
        errors.push_back(error);
    }
    std::ranges::reverse(errors);
    const double jitter_rad2 = jitter_of(errors);

    carrier_timing_tracker clock = used.without_drift();
    carrier_timing_tracker backwards = clock;
    bool is_steady = true;
    for (auto error = errors.rbegin(); error != errors.rend(); ++error) {
        constexpr double unknown_rad2 = 1e6;
        error->phase_variance += jitter_rad2;
        // The last three only give the frequency.
        is_steady =
            is_steady && !(backwards.correct_agilely(*error, used) && error - errors.rbegin() > 2);
        error->phase_variance += is_steady ? 0 : unknown_rad2;
    }
    for (const clock_error& error : errors)
        clock.correct(error, used);
    return clock;
}

} // namespace gr::uwbphy::sync
