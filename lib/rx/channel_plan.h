#pragma once

#include "dsp/channel_tuner.h"
#include <gnuradio/uwbphy/core/recording_info.h>
#include <gnuradio/uwbphy/core/settings.h>

namespace gr::uwbphy {

/// One channel to listen to.
struct tuned_channel {
    settings options; ///< they name the channel, and say nothing of where it lies
    double carrier_hz = 0;
    double width_hz = 0;
    double chip_rate_hz = 0;
    bool is_narrowband = false;
    dsp::channel_tuner::channel place = {};
    double heard_at_hz = 0; ///< its place, but for a sign that real samples do not have
    bool is_guess = false;  ///< the stream's centre, where the band plan has no channel
};

/// Where in a stream the options' channels lie.
struct channel_plan {
    std::vector<tuned_channel> channels;
    bool needs_tuner =
        false; ///< else the stream is its one channel, of which only `options` is sure
    std::optional<double> centre_hz = {};
    std::vector<std::string> warnings = {};

    /// Each channel comes at this many times the rate that a receiver needs.
    [[nodiscard]] dsp::channel_tuner make_tuner(double sample_rate_hz, bool is_real,
                                                double oversampling = 1) const;
};

/// From the options `centre`, `offset` and `channels`, and those that name a channel. Throws
/// input_error.
[[nodiscard]] channel_plan plan_channels(const settings& options, double sample_rate_hz,
                                         bool is_real);

/// Whether the options name one channel or carrier.
[[nodiscard]] bool names_channel(const settings& options);

/// Whether they say at which frequency a signal lies, by a channel or by the centre.
[[nodiscard]] bool says_frequency(const settings& options);

/// The options with what a source's frequency says of its samples, unless they say it themselves.
/// Throws input_error.
[[nodiscard]] settings with_recorded_centre(const settings& options, const recording_info& info);

} // namespace gr::uwbphy
