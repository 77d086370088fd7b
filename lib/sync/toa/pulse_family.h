#pragma once

#include "dsp/pulse.h"
#include "sync/channel_estimate.h"
#include "sync/toa/path_model.h"

#include <deque>

namespace gr::uwbphy::sync {

/// The pulses that a receiver may meet. Without a calibration they are the expected pulse and the
/// usual other shapes, each alone and behind sharp filters of many widths.
///
/// Among many paths, each bin of the response's spectrum is complex Gaussian, with the variance
/// S = A |P|² + σ² for the pulse P. So the likeliest pulse is the one with the least Σ (I / S + ln
/// S) over the periodogram I (Whittle, "Estimation and information in stationary time series", Ark.
/// Mat. 2, 1953). A radio's stop band, or a pulse's skirts, decide that by hundreds of nats.
class pulse_family
{
public:
    enum class kind {
        nominal,    ///< the pulse is the one that the user expects
        calibrated, ///< it was measured through the whole chain
        power       ///< the responses are those of |x|²
    };
    struct rates {
        double sample_rate_hz;
        double tap_rate_hz;
        double pulse_rate_hz; ///< 1 / Tp
    };

    /// All receivers with the same pulse share one, and so its tables.
    [[nodiscard]] static std::shared_ptr<const pulse_family> of(const dsp::pulse& shape, kind known,
                                                                const rates& at);

    /// The log of the odds for the expected shape against each other one, for no filter against 400
    /// MHz, and for that against each other width. Chosen: a channel's own fading seldom outweighs
    /// it.
    static constexpr double expected_nats = 8;

    struct choice {
        const path_model* likeliest;
        /// All shapes behind its filter, the expected one first.
        std::vector<const path_model*> alike;
    };
    /// `spectrum` is that of a block of the channel's response.
    [[nodiscard]] choice choose(const path_model::block& spectrum,
                                const channel_estimate& channel) const;

private:
    pulse_family(const dsp::pulse& shape, kind known, const rates& at);

    /// By filter, from none to the narrowest, and then by shape.
    std::deque<path_model> models_;
    std::vector<std::array<float, path_model::bins>>
        powers_; ///< |P|² of each, as a Hann window smears it
    std::size_t shapes_ = 1;
    std::size_t usual_filter_ = 0;
    double tap_rate_hz_;
};

} // namespace gr::uwbphy::sync
