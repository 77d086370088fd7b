#include "sync/carrier_timing_tracker.h"

#include "core/units.h"
#include <algorithm>

namespace gr::uwbphy::sync {
namespace {

// The process noise, as the variance gained in a second. It is chosen to cover cheap crystals.
constexpr double phase_wander_rad2 = 100;    // 0.1 rad in 100 µs
constexpr double cfo_wander_hz2 = 4e7;       // 200 Hz in 1 ms
constexpr double delay_wander_chips2 = 0.01; // 0.003 chips in 1 ms
constexpr double clock_wander_ppm2 = 0.6;    // 0.025 ppm in 1 ms

constexpr double restart_deviation_hz = 20e3; // chosen: far wider than tracking leaves it
constexpr double fitted_span_s = 1e-3;        // chosen: so long, an oscillator keeps to one line

double delay_slope_of(double ppm) { return 1 / (1 + ppm * per_ppm) - 1; }
double ppm_of_slope(double slope) { return (1 / (1 + slope) - 1) / per_ppm; }

} // namespace

double carrier_timing_tracker::rates::ppm_of(double cfo_hz) const
{
    return std::clamp(cfo_hz / carrier_hz / per_ppm, -200.0, 200.0);
}

carrier_timing_tracker::carrier_timing_tracker(rates nominal, sample_time origin, prior first)
    : nominal_(nominal), origin_(origin), drift_deviation_hz_per_s_(first.drift_deviation_hz_per_s)
{
    start_trackers({first.centre, 0, two_pi * first.cfo_hz / nominal.chip_rate_hz},
                   first.cfo_deviation_hz, {first.centre, 0, delay_slope_of(first.ppm)},
                   first.ppm_deviation);
}

void carrier_timing_tracker::start_trackers(line phase, double cfo_deviation_hz, line delay,
                                            double ppm_deviation)
{
    const double chip_s = 1 / nominal_.chip_rate_hz;
    const double rad_per_chip_hz = two_pi * chip_s;
    const kalman_tracker::uncertainty phase_prior{1, square(cfo_deviation_hz * rad_per_chip_hz)};
    const kalman_tracker::uncertainty delay_prior{0.1, square(ppm_deviation * per_ppm)};
    phase_ = {phase,
              {phase_prior.value_variance, phase_prior.slope_variance,
               square(drift_deviation_hz_per_s_ * rad_per_chip_hz * chip_s)},
              {phase_wander_rad2 * chip_s, cfo_wander_hz2 * square(rad_per_chip_hz) * chip_s}};
    delay_ = {delay,
              delay_prior,
              {delay_wander_chips2 * chip_s, clock_wander_ppm2 * square(per_ppm) * chip_s}};
    phase_fit_ = {{phase.time, phase.value, phase.slope}, phase_prior, {}};
    delay_fit_ = {delay, delay_prior, {}};
    anchor_ = delay;
}

carrier_timing_tracker carrier_timing_tracker::restarted(double centre) const
{
    carrier_timing_tracker fresh = *this;
    fresh.start_trackers(phase_.estimate().from(centre), restart_deviation_hz,
                         delay_.estimate().from(centre), unknown_ppm_deviation);
    return fresh;
}

carrier_timing_tracker carrier_timing_tracker::without_drift() const
{
    line phase = phase_.estimate();
    phase.bend = 0;
    carrier_timing_tracker fresh = *this;
    fresh.start_trackers(phase, restart_deviation_hz, delay_.estimate(), unknown_ppm_deviation);
    return fresh;
}

void carrier_timing_tracker::correct(const clock_error& error, const carrier_timing_tracker& used)
{
    phase_.observe(error.chip, correct_the_rest(error, used), error.phase_variance);
}

bool carrier_timing_tracker::correct_agilely(const clock_error& error,
                                             const carrier_timing_tracker& used)
{
    return phase_.observe_agilely(error.chip, correct_the_rest(error, used), error.phase_variance);
}

double carrier_timing_tracker::correct_the_rest(const clock_error& error,
                                                const carrier_timing_tracker& used)
{
    const double phase = used.phase_.estimate().at(error.chip) + error.phase_rad;
    const double delay = used.delay_.estimate().at(error.chip) + error.delay_chips;
    delay_.observe(error.chip, delay, error.delay_variance);
    if (error.chip - anchor_.time < fitted_span_s * nominal_.chip_rate_hz) {
        phase_fit_.observe(error.chip, phase, error.phase_variance);
        delay_fit_.observe(error.chip, delay, error.delay_variance);
    }
    return phase;
}

void carrier_timing_tracker::correct_delay(double chip, double late_chips, double variance)
{
    constexpr double least_variance = 1e-5; // chosen: the floor where there is no noise
    const double largest_step = 1 + 3 * std::sqrt(variance);
    if (std::isfinite(late_chips) && std::isfinite(variance))
        delay_.observe(
            chip, delay_.estimate().at(chip) + std::clamp(late_chips, -largest_step, largest_step),
            variance + least_variance);
}

void carrier_timing_tracker::observe_ppm(double ppm, double deviation)
{
    delay_.observe_slope(delay_slope_of(ppm), square(deviation * per_ppm));
}

double carrier_timing_tracker::tracked_ppm() const { return ppm_of_slope(delay_.estimate().slope); }

double carrier_timing_tracker::tracked_ppm_deviation() const
{
    return std::sqrt(delay_.slope_variance()) / per_ppm;
}

sample_time carrier_timing_tracker::time_of(double chip) const
{
    return origin_ + nominal_.samples_in(chip + delay_.estimate().at(chip));
}

double carrier_timing_tracker::samples_per_chip() const
{
    return nominal_.samples_in(1 + delay_.estimate().slope);
}

double carrier_timing_tracker::cfo_hz() const
{
    return phase_fit_.estimate().slope / two_pi * nominal_.chip_rate_hz /
           (1 + delay_fit_.estimate().slope);
}

double carrier_timing_tracker::carriers_delay_slope() const
{
    return delay_slope_of(cfo_hz() / nominal_.carrier_hz / per_ppm);
}

bool carrier_timing_tracker::is_locked(double deviations) const
{
    constexpr double model_error_ppm = 0.3; // chosen: what echoes do to the fit at any SNR
    return square(carriers_delay_slope() - delay_fit_.estimate().slope) <
           square(deviations) * (delay_fit_.slope_variance() + square(model_error_ppm * per_ppm));
}

double carrier_timing_tracker::best_delay_slope() const
{
    return is_locked() ? carriers_delay_slope() : delay_fit_.estimate().slope;
}

double carrier_timing_tracker::ppm() const { return ppm_of_slope(best_delay_slope()); }

sample_time carrier_timing_tracker::anchored_time_of(double chip) const
{
    const line delay{anchor_.time, anchor_.value, best_delay_slope()};
    return origin_ + nominal_.samples_in(chip + delay.at(chip));
}

sample_time carrier_timing_tracker::carrier_time_of(double chip) const
{
    const line delay{anchor_.time, anchor_.value, carriers_delay_slope()};
    return origin_ + nominal_.samples_in(chip + delay.at(chip));
}

} // namespace gr::uwbphy::sync
