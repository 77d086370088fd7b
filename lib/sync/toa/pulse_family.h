#pragma once

#include "dsp/pulse.h"
#include "sync/channel_estimate.h"
#include "sync/toa/path_model.h"

#include <deque>

namespace gr::uwbphy::sync {

/// The pulses that a receiver may meet: the expected shape and the usual other ones. Each comes
/// alone and behind sharp filters of many widths. A calibration adds each behind the measured
/// chain. That is then the favourite, but the others stay, in case the calibration does not fit the
/// radio.
///
/// Among many paths, each bin of the response's spectrum is complex Gaussian, with the variance
/// S = A |P|² + σ² for the pulse P. So the likeliest pulse is the one with the least Σ (I / S + ln
/// S) over the periodogram I (Whittle, "Estimation and information in stationary time series", Ark.
/// Mat. 2, 1953). A radio's stop band, or a pulse's skirts, decide that by hundreds of nats.
class pulse_family
{
public:
    struct wanted {
        dsp::pulse expected;
        std::shared_ptr<const dsp::pulse> measured; ///< through the whole chain; it may be null
        double sample_rate_hz;
        double tap_rate_hz;
        double pulse_rate_hz;  ///< 1 / Tp
        bool is_power = false; ///< the responses are those of |x|²
    };

    explicit pulse_family(const wanted& given);
    /// All receivers that want the same share one, and so its tables.
    [[nodiscard]] static std::shared_ptr<const pulse_family> of(const wanted& given);

    /// The log of the prior odds by which a usual choice of shape or filter beats the next less
    /// usual one. Chosen: a channel's own fading seldom outweighs it.
    static constexpr double expected_nats = 8;

    struct choice {
        const path_model* likeliest;
        /// All shapes behind its filter, the expected one first, and then those behind the plain
        /// ones.
        std::vector<const path_model*> alike;
    };
    /// `spectrum` is that of a block of the channel's response.
    [[nodiscard]] choice choose(const path_model::block& spectrum,
                                const channel_estimate& channel) const;

private:
    /// By filter (the measured chain, none, and from the widest to the narrowest), and then by
    /// shape.
    std::deque<path_model> models_;
    std::vector<std::array<float, path_model::bins>>
        powers_; ///< |P|² of each, as a Hann window smears it
    std::size_t shapes_ = 1;
    std::vector<double> filter_nats_; ///< the log of the prior odds against each filter
    std::size_t plain_filters_ = 1;   ///< the measured chain, if there is one, and no filter
    double tap_rate_hz_;
};

} // namespace gr::uwbphy::sync
