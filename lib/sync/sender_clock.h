#pragma once

#include "sync/line_tracker.h"
#include <gnuradio/uwbphy/core/samples.h>

namespace gr::uwbphy::sync {

/// How far the samples around one chip lay from where the clock put them.
struct clock_error {
    double chip = 0;
    double phase_rad = 0;
    double phase_variance = 0;
    double delay_chips = 0;
    double delay_variance = 0;
};

/// Where the sender's chips fall in the stream, and with what carrier phase. Time is counted in
/// the sender's chips, from an origin in the preamble.
///
/// The carrier and the chip clock are tracked apart: in a real device they agree, but not in a
/// recording that was resampled, mirrored or tuned off centre.
class sender_clock
{
public:
    struct rates {
        double sample_rate_hz;
        double chip_rate_hz;
        double carrier_hz;
    };

    struct guess {
        double centre; ///< the chip at which the nominal rate from the origin is right
        double cfo_hz;
        double cfo_deviation_hz;
        double ppm;
        double ppm_deviation;
    };

    sender_clock(rates nominal, sample_time origin, guess first);

    /// `error` was measured on samples that `used` placed.
    void correct(const clock_error& error, const sender_clock& used);
    void correct(const clock_error& error) { correct(error, sender_clock{*this}); }

    /// For a receiver that does not follow the carrier. It ignores what is not a number.
    void correct_delay(double chip, double late_chips, double variance);
    /// Takes in another measure of how fast the chips run.
    void observe_ppm(double ppm, double deviation);
    /// How fast they run by now, from the chips alone, and its deviation.
    [[nodiscard]] double tracked_ppm() const;
    [[nodiscard]] double tracked_ppm_deviation() const;

    /// The same lines, with nothing known for sure, so that the same samples can be measured again.
    /// Times are anchored at the chip `centre`, around which the channel is then estimated.
    [[nodiscard]] sender_clock restarted(double centre) const;

    [[nodiscard]] sample_time time_of(double chip) const;
    [[nodiscard]] double samples_per_chip() const;
    [[nodiscard]] const line& phase_rad() const { return phase_.estimate(); }

    [[nodiscard]] double cfo_hz() const;
    /// Whether the chips run as fast as the carrier says.
    [[nodiscard]] bool is_locked() const;
    /// How fast the chips run: from the carrier if they are locked to it, else from them alone.
    [[nodiscard]] double ppm() const;
    /// The best time of a chip near the anchor, in hindsight, for timestamps.
    [[nodiscard]] sample_time anchored_time_of(double chip) const;

private:
    void start_trackers(line phase, double cfo_deviation_hz, line delay, double ppm_deviation);
    [[nodiscard]] double carriers_delay_slope() const;
    [[nodiscard]] double best_delay_slope() const;

    rates nominal_;
    sample_time origin_;
    line anchor_; ///< the delay around which the channel was estimated
    line_tracker phase_;
    line_tracker delay_;     ///< in chips
    line_tracker phase_fit_; ///< one line through the frame's first millisecond
    line_tracker delay_fit_;
};

} // namespace gr::uwbphy::sync
