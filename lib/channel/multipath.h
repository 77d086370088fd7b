#pragma once

#include "core/random.h"
#include "dsp/pulse.h"

#include <string_view>
#include <vector>

namespace gr::uwbphy::channel {

struct ray {
    double delay_s;
    std::complex<double> gain; ///< at baseband
};

/// One realisation of the IEEE 802.15.3a model `cm1` to `cm4`, with unit energy. The first ray has
/// no delay. The model's shadowing is left out, since Ep/N0 counts the received energy.
[[nodiscard]] std::vector<ray> draw_802_15_3a_rays(std::string_view model, double carrier_hz,
                                                   random_source& random);

[[nodiscard]] std::vector<ray> rays_from_taps(std::span<const sample> taps, double tap_rate_hz);

struct multipath_filter {
    std::vector<sample> taps;
    std::size_t zero_delay_tap;
};

/// The rays as a filter at this sample rate, scaled so that the whole pulse keeps its energy.
[[nodiscard]] multipath_filter filter_from_rays(std::span<const ray> rays, const dsp::pulse& shape,
                                                double sample_rate_hz);

} // namespace gr::uwbphy::channel
