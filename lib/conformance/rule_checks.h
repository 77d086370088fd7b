#pragma once

#include "conformance/verdicts.h"
#include "conformance/visible_band.h"

namespace gr::uwbphy::conformance {

/// All that a verdict rests on.
struct evidence {
    const phy::conformance_rules& rules;
    const bench_setup& setup;
    const observation& seen;
    double sample_rate_hz;
    double tuned_hz;      ///< the recording's centre
    bool is_tuning_known; ///< or only a default
    bool has_header;
    std::int64_t headerless_frames = 0; ///< SFDs after which the receiver found none
    std::string no_frames = {};         ///< why there is none, if there is none
    visible_band band = {};             ///< this only if there is one
    std::string echo_reason = {};       ///< empty unless the pulse came with echoes

    /// Of the band plan's channels; without any, the tuned frequency.
    [[nodiscard]] double nearest_centre_hz() const;
    /// Why no amplitude can be trusted; empty if they can.
    [[nodiscard]] std::string amplitude_obstacle() const;
    /// The same for the pulse's shape and spectrum, which echoes spoil too.
    [[nodiscard]] std::string shape_obstacle() const;
    /// The `echo_reason` that this observation gives.
    [[nodiscard]] std::string find_echoes() const;
    /// The pulse's spectrum at the edge of the samples' band, over that at the carrier.
    [[nodiscard]] double aliased_amplitude() const;
};

/// Each adds the rows of its rules, which depend on the PHY alone, and what they plot.
void check_pulse(const evidence& given, report& out);
void check_spectrum(const evidence& given, report& out);
void check_clocks(const evidence& given, report& out);
void check_fields(const evidence& given, report& out);

struct measured_powers {
    estimate mean; ///< as power_meter has them
    double mean_at_hz = 0;
    estimate peak;
};
void check_powers(const evidence& given, const measured_powers& powers, report& out);

} // namespace gr::uwbphy::conformance
