#pragma once

#include "sync/channel_estimator.h"

namespace gr::uwbphy::sync {

/// Finds the earliest path in a channel estimate.
///
/// The response is filtered for the pulse. The first path is the earliest peak that stands above
/// the noise and above what the side lobes of later peaks could reach behind a sharp filter.
/// Paths less than a pulse apart are not told apart.
class first_path_finder
{
public:
    first_path_finder(const dsp::pulse& shape, double sample_rate_hz, double tap_rate_hz);

    /// In taps from chip 0.
    [[nodiscard]] double find(const channel_estimate& channel) const;

    /// The complex amplitude of a path so many taps from chip 0. Its noise is band_noise.
    [[nodiscard]] sample amplitude_at(const channel_estimate& channel, double tap) const;

private:
    [[nodiscard]] std::vector<sample> filtered_response(const channel_estimate& channel) const;

    dsp::pulse::sampled pulse_; ///< of unit energy
    double side_lobe_taps_;     ///< a side lobe d taps from a peak is below this / d of it
};

} // namespace gr::uwbphy::sync
