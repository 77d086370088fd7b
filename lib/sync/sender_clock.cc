#include "sync/sender_clock.h"

#include "core/units.h"
#include <algorithm>

namespace gr::uwbphy::sync {
namespace {

// How real oscillators wander, as the variance gained in a second.
constexpr double phase_wander_rad2 = 100;    // 0.1 rad in 100 µs
constexpr double cfo_wander_hz2 = 4e7;       // 200 Hz in 1 ms
constexpr double delay_wander_chips2 = 0.01; // 0.003 chips in 1 ms
constexpr double clock_wander_ppm2 = 0.6;    // 0.025 ppm in 1 ms

constexpr double fitted_span_s = 1e-3;

double delay_slope_of(double ppm) { return 1 / (1 + ppm * per_ppm) - 1; }

} // namespace

sender_clock::sender_clock(rates nominal, sample_time origin, guess first)
    : nominal_(nominal), origin_(origin)
{
    start_trackers({first.centre, 0, two_pi * first.cfo_hz / nominal.chip_rate_hz},
                   first.cfo_deviation_hz, {first.centre, 0, delay_slope_of(first.ppm)},
                   first.ppm_deviation);
}

void sender_clock::start_trackers(line phase, double cfo_deviation_hz, line delay,
                                  double ppm_deviation)
{
    const double chip_s = 1 / nominal_.chip_rate_hz;
    const double rad_per_chip_hz = two_pi * chip_s;
    const line_tracker::uncertainty phase_prior{1, square(cfo_deviation_hz * rad_per_chip_hz)};
    const line_tracker::uncertainty delay_prior{0.1, square(ppm_deviation * per_ppm)};
    phase_ = {phase,
              phase_prior,
              {phase_wander_rad2 * chip_s, cfo_wander_hz2 * square(rad_per_chip_hz) * chip_s}};
    delay_ = {delay,
              delay_prior,
              {delay_wander_chips2 * chip_s, clock_wander_ppm2 * square(per_ppm) * chip_s}};
    phase_fit_ = {phase, phase_prior, {}};
    delay_fit_ = {delay, delay_prior, {}};
    anchor_ = delay;
}

sender_clock sender_clock::restarted(double centre) const
{
    constexpr double cfo_deviation_hz = 20e3;
    constexpr double ppm_deviation = 30;
    const auto centred = [&](const line& old) { return line{centre, old.at(centre), old.slope}; };
    sender_clock fresh = *this;
    fresh.start_trackers(centred(phase_.estimate()), cfo_deviation_hz, centred(delay_.estimate()),
                         ppm_deviation);
    return fresh;
}

void sender_clock::correct(const clock_error& error, const sender_clock& used)
{
    const double phase = used.phase_.estimate().at(error.chip) + error.phase_rad;
    const double delay = used.delay_.estimate().at(error.chip) + error.delay_chips;
    phase_.observe(error.chip, phase, error.phase_variance);
    delay_.observe(error.chip, delay, error.delay_variance);
    if (error.chip - anchor_.time < fitted_span_s * nominal_.chip_rate_hz) {
        phase_fit_.observe(error.chip, phase, error.phase_variance);
        delay_fit_.observe(error.chip, delay, error.delay_variance);
    }
}

void sender_clock::correct_delay(double chip, double late_chips, double variance)
{
    constexpr double least_variance = 1e-5;
    const double largest_step = 1 + 3 * std::sqrt(variance);
    if (std::isfinite(late_chips) && std::isfinite(variance))
        delay_.observe(
            chip, delay_.estimate().at(chip) + std::clamp(late_chips, -largest_step, largest_step),
            variance + least_variance);
}

void sender_clock::observe_ppm(double ppm, double deviation)
{
    delay_.observe_slope(delay_slope_of(ppm), square(deviation * per_ppm));
}

double sender_clock::tracked_ppm() const
{
    return (1 / (1 + delay_.estimate().slope) - 1) / per_ppm;
}

double sender_clock::tracked_ppm_deviation() const
{
    return std::sqrt(delay_.slope_variance()) / per_ppm;
}

sample_time sender_clock::time_of(double chip) const
{
    return origin_ +
           (chip + delay_.estimate().at(chip)) * nominal_.sample_rate_hz / nominal_.chip_rate_hz;
}

double sender_clock::samples_per_chip() const
{
    return (1 + delay_.estimate().slope) * nominal_.sample_rate_hz / nominal_.chip_rate_hz;
}

double sender_clock::cfo_hz() const
{
    return phase_fit_.estimate().slope / two_pi * nominal_.chip_rate_hz /
           (1 + delay_fit_.estimate().slope);
}

double sender_clock::carriers_delay_slope() const
{
    return delay_slope_of(cfo_hz() / nominal_.carrier_hz / per_ppm);
}

bool sender_clock::is_locked() const
{
    constexpr double agreeing_deviations = 3.5;
    constexpr double model_error_ppm = 0.3; // what echoes do to the fit, however strong the signal
    return square(carriers_delay_slope() - delay_fit_.estimate().slope) <
           square(agreeing_deviations) *
               (delay_fit_.slope_variance() + square(model_error_ppm * per_ppm));
}

double sender_clock::best_delay_slope() const
{
    return is_locked() ? carriers_delay_slope() : delay_fit_.estimate().slope;
}

double sender_clock::ppm() const { return (1 / (1 + best_delay_slope()) - 1) / per_ppm; }

sample_time sender_clock::anchored_time_of(double chip) const
{
    const line delay{anchor_.time, anchor_.value, best_delay_slope()};
    return origin_ + (chip + delay.at(chip)) * nominal_.sample_rate_hz / nominal_.chip_rate_hz;
}

} // namespace gr::uwbphy::sync
