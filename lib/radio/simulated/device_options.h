#pragma once

#include <gnuradio/uwbphy/core/radio_time.h>
#include <gnuradio/uwbphy/core/settings.h>

#include <map>

/// The SoapySDR driver `uwbsim`. docs/radios.md describes it for its users.
namespace gr::uwbphy::radio::simulated {

/// The device arguments, checked.
struct device_options {
    /// Throws input_error.
    explicit device_options(const std::map<std::string, std::string>& arguments);

    std::string air;
    int peers;
    double patience_s;
    std::optional<double> turnaround_s;

    bool is_x410;
    bool has_fixed_rate;
    double first_rate_hz;
    std::optional<double> bandwidth_hz;
    double highest_frequency_hz;
    bool has_reference;
    bool has_time;
    radio_time first_time;

    double ppm;
    double distance_m;
    double delay_s;
    double ep_n0_db;
    /// The other options of the channel model, with their environment applied, and `field-levels`.
    settings channel_model;
    std::uint64_t seed;
    std::optional<double> beacon_period_s;

    std::optional<double> overflow_period_s;
    double overflow_length_s;
    std::int64_t late_period; ///< in timed bursts; 0 for never
    std::optional<double> vanish_s;
};

inline constexpr double lowest_rate_hz = 1e6;
inline constexpr double highest_rate_hz = 8e9;

} // namespace gr::uwbphy::radio::simulated
