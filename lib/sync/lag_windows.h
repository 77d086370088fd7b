#pragma once

#include <gnuradio/uwbphy/core/samples.h>

#include <vector>

namespace gr::uwbphy::sync {

/// Holds the best window of each width from 1 to 64 lags of a despread symbol against all the other
/// lags. That ratio needs no level or threshold from the user: under noise a window's sum has a
/// gamma distribution.
class lag_windows
{
public:
    struct window {
        double significance = 0; ///< in standard deviations of a normal variable
        double energy = 0;       ///< over the noise
        double noise_per_lag = 0;
        std::size_t lags = 1;
    };

    /// The one that stands out most; none that is far below `least_significance`. `total` is the
    /// energy of the response.
    [[nodiscard]] window best_of(std::span<const sample> response, double total,
                                 double least_significance);

private:
    std::vector<float> sums_;
};

} // namespace gr::uwbphy::sync
