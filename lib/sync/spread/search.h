#pragma once

#include "kernels/kernels.h"
#include "sync/frame_sampler.h"

namespace gr::uwbphy::sync {

/// A run of symbols of one spreading code, roughly placed.
struct spread_detection {
    sample_time first_symbol; ///< on the strongest path
    double cfo_hz;
    std::vector<std::int8_t> signs; ///< as that path alone has them; all may be inverted
};

/// Looks for a code that is sent over and over with unknown signs.
///
/// Each symbol is despread at every lag, and squared. That takes the signs away, so for the right
/// carrier offset the squares add up at each lag that has a path, while those of noise do not.
/// Unlike a sum of powers, this needs no lag to be free of echoes, and with a period of 18 ns none
/// may be.
class spread_search
{
public:
    static constexpr std::int64_t look_symbols = 128;

    spread_search(const preamble& wanted, double sample_rate_hz, double max_ppm);

    [[nodiscard]] double symbol_samples() const
    {
        return samples_per_lag_ * static_cast<double>(period_lags_);
    }
    [[nodiscard]] double cfo_spacing_hz() const { return cfo_spacing_hz_; }
    /// How far a look reads before its start, and past it.
    [[nodiscard]] std::int64_t lead_samples() const { return filter_.reach(); }
    [[nodiscard]] std::int64_t reach_samples() const;

    [[nodiscard]] std::optional<spread_detection> look(dsp::sample_window& stream,
                                                       std::int64_t start);

private:
    static constexpr std::int64_t lags_per_chip = 2;
    static constexpr std::int64_t group_symbols = 8;

    /// For each lag, on a scale on which noise has a power of 1.
    void add_squares(double cfo_hz, double noise_power);

    std::int64_t period_lags_;
    double samples_per_lag_;
    double symbol_s_;
    double cfo_spacing_hz_;
    int most_steps_;
    dsp::interpolator filter_;
    std::vector<kernels::shifted_tap> code_;
    std::vector<sample> filtered_;
    std::vector<sample> despread_;
    std::vector<sample> squares_;
    std::vector<sample> groups_;
    std::vector<sample> sums_;
};

} // namespace gr::uwbphy::sync
