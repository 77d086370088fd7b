#pragma once

#include <gnuradio/uwbphy/core/samples.h>
#include <gnuradio/uwbphy/core/settings.h>

#include <cstdint>
#include <optional>
#include <vector>

namespace gr::uwbphy::dsp {

/// A pulse in continuous time, with its peak at time 0 and ∫|p|² dt = 1.
class pulse
{
public:
    /// By default the reference pulse of 802.15.4.
    [[nodiscard]] static pulse root_raised_cosine(double duration_s, double roll_off = 0.5);
    /// Fourth order, with its corner at 0.45 / duration: it has almost no precursor.
    [[nodiscard]] static pulse butterworth(double duration_s);
    /// One period of a raised cosine. It has no precursor, and unlike the Butterworth pulse it is
    /// symmetric, so a receiver that expects the reference pulse times it without a bias.
    [[nodiscard]] static pulse hann(double duration_s);
    [[nodiscard]] static pulse half_sine(double duration_s);
    [[nodiscard]] static pulse from_samples(std::span<const sample> samples, double rate_hz);
    /// What the options `pulse` and `pulse-rate` ask for. Throws input_error.
    [[nodiscard]] static pulse from_settings(const settings& options, double duration_s,
                                             double stream_rate_hz, double roll_off = 0.5);

    /// The standard's Tp, if it was made from settings.
    [[nodiscard]] std::optional<double> nominal_duration_s() const { return nominal_duration_s_; }
    [[nodiscard]] sample at(double time_s) const;
    [[nodiscard]] double start_s() const { return -peak_index_ / rate_hz_; }
    [[nodiscard]] double end_s() const;

    /// The width of the band around 0 Hz that holds `share` of the energy.
    [[nodiscard]] double occupied_bandwidth_hz(double share) const;

    /// The lowest and the highest frequency at which the spectrum is within `down_db` of its peak.
    [[nodiscard]] std::pair<double, double> band_edges_hz(double down_db) const;

    /// What a stream of this rate can carry of the pulse. Its timing stays, and the energy that
    /// would alias is lost.
    [[nodiscard]] pulse fitted_to(double sample_rate_hz) const;

    /// The same shape, lasting so many times as long.
    [[nodiscard]] pulse stretched(double factor) const { return {samples_, rate_hz_ / factor}; }

    /// Behind a sharp filter of this width, whose edges take this share of it.
    [[nodiscard]] pulse low_passed(double width_hz, double transition_share) const;

    struct sampled {
        std::vector<sample> taps; ///< Σ|x|² is the pulse's energy
        std::int64_t peak_tap;
    };
    [[nodiscard]] sampled sampled_at(double rate_hz) const;

private:
    pulse(std::vector<sample> fine_samples, double rate_hz);

    std::vector<sample> samples_; ///< fine enough to interpolate with a cubic
    double rate_hz_;
    double peak_index_ = 0;
    std::optional<double> nominal_duration_s_;
};

} // namespace gr::uwbphy::dsp
