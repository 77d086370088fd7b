#pragma once

#include <vector>

namespace gr::uwbphy::phy {

/// What a PHY asks of a transmitter, as data.
struct conformance_rules {
    /// From this offset from the carrier on, the spectrum stays below the limit.
    struct spectrum_step {
        double from_hz;
        double limit_dbr;
    };
    /// Until this time, the pulse stays between the bounds. Its peak is 1, and it may be slid.
    struct time_step {
        double until_s;
        double lowest;
        double highest;
    };

    double clock_tolerance_ppm = 0;
    /// The pulse's normalised correlation with the reference pulse: its main lobe and side lobes.
    double reference_duration_s = 0;
    double main_lobe_level = 0;
    double main_lobe_width_s = 0;
    double side_lobe_level = 0;
    std::vector<spectrum_step> spectrum_mask;
    std::vector<time_step> time_mask;
    bool time_mask_binds = false;
};

} // namespace gr::uwbphy::phy
