#pragma once

#include "phy/mms/fragment_reader.h"

/// Adding pieces coherently.
namespace gr::uwbphy::phy::mms {

/// How far the true clock may be from an alignment's.
struct clock_doubt {
    double likely_ppm;
    double utmost_ppm; ///< searched too, but it takes a stronger signal to be believed there
};

/// Into how many parts a fragment must be cut, so that a clock this far off turns none by much.
[[nodiscard]] int parts_for(const alignment& at, std::int64_t fragment_chips, double ppm);

[[nodiscard]] double middle_chip_of(std::span<const piece> parts);

struct found_alignment {
    alignment at; ///< on the strongest path, and anchored in the middle of the pieces
    double snr;
    double cells; ///< how many clocks and delays were tried
};

/// Tries every clock: each turns the pieces and slides them. The strongest delay, or the strongest
/// run of delays, must stand out of what noise gives in one search of 3000.
[[nodiscard]] std::optional<found_alignment>
search_clock(std::span<const piece> parts, lag_window lags, const alignment& at, clock_doubt doubt,
             const fragment_reader& reader, double noise_density);

/// The mean response to a pulse, for a clock `faster_ppm` than the alignment's.
[[nodiscard]] piece mean_of(std::span<const piece> parts, const alignment& at,
                            double faster_ppm = 0);

/// What the matched filter makes of a mean response.
[[nodiscard]] sync::soft_pulse pulse_in(piece mean, std::int64_t zero_tap,
                                        const sync::matched_filter& filter);

/// The noise density that the bulk of a mean response's taps shows.
[[nodiscard]] double median_density(const piece& mean);

/// Takes out of an RSF's response what the imperfect autocorrelation of its symbol puts there, by
/// least squares over the delays near the strongest path.
void remove_side_lobes(std::span<sample> response, std::int64_t zero_tap,
                       std::span<const std::int8_t> symbol, int taps_per_chip);

} // namespace gr::uwbphy::phy::mms
