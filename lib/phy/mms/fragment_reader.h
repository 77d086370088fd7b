#pragma once

#include "phy/mms/mms_mode.h"
#include "sync/channel_estimator.h"

namespace gr::uwbphy::phy::mms {

/// Where a packet's chips lie in the stream. The carrier runs with the chips, and its phase is 0 at
/// the anchor.
struct alignment {
    sync::carrier_timing_tracker::rates rates;
    double anchor_chip;
    sample_time anchor;
    double ppm;

    [[nodiscard]] sync::carrier_timing_tracker clock() const;
    [[nodiscard]] sample_time time_of(double chip) const { return clock().time_of(chip); }
    [[nodiscard]] alignment anchored_at(double chip) const
    {
        return {rates, chip, time_of(chip), ppm};
    }
    [[nodiscard]] alignment later_by(double chips) const
    {
        return {rates, anchor_chip, time_of(anchor_chip + chips), ppm};
    }
    /// How far the carrier at `chip` turns for each ppm that the clock is faster.
    [[nodiscard]] double rad_per_ppm(double chip) const;
};

/// A partial correlation: the response to some of a packet's pulses, summed over them.
struct piece {
    std::vector<sample> response;
    double pulses;
    double middle_chip;
};
using pieces = std::vector<piece>;

/// Which delays a response spans.
struct lag_window {
    std::int64_t taps;
    std::int64_t zero_tap;
};

struct noise_level {
    double per_tap = 0;
    double density = 0;     ///< within the pulse's band
    bool is_pulsed = false; ///< it holds another sender's pulses, and so is not Gaussian
};

/// Correlates fragments with what was sent in them.
class fragment_reader
{
public:
    /// Both must outlive it.
    fragment_reader(dsp::sample_window& samples, const mms_mode& mode, double sample_rate_hz);

    [[nodiscard]] sync::frame_sampler& sampler() { return sampler_; }
    [[nodiscard]] const sync::frame_sampler& sampler() const { return sampler_; }
    /// As it was sent, with unit energy.
    [[nodiscard]] const dsp::pulse::sampled& pulse() const { return pulse_; }
    /// An RSF's response is circular, and always spans this.
    [[nodiscard]] std::int64_t period_taps() const { return std::ssize(fold_); }

    /// RSF symbols, by their first chips, as one piece.
    [[nodiscard]] piece read_symbols(const alignment& at, std::span<const std::int64_t> first_chips,
                                     std::int64_t zero_tap);
    /// Appends the RSF at this chip, in so many parts.
    void read_rsf(const alignment& at, std::int64_t first_chip, int parts, std::int64_t zero_tap,
                  pieces& out);
    /// The same for a RIF with these signs.
    void read_rif(const alignment& at, std::int64_t first_chip, std::span<const float> signs,
                  int parts, lag_window lags, pieces& out);

    /// What a filter, which starts `first_tap` after a pulse, makes of each pulse of the RIF at
    /// this chip.
    [[nodiscard]] std::vector<sample> filter_rif(const alignment& at, std::int64_t first_chip,
                                                 std::span<const sample> filter,
                                                 std::int64_t first_tap);

    /// In so many chips of silence from each of these on, but for those that the stream lacks.
    [[nodiscard]] noise_level measure_noise(const alignment& at,
                                            std::span<const std::int64_t> first_chips,
                                            std::int64_t chips);

private:
    [[nodiscard]] std::span<const sample> read_taps(const sync::carrier_timing_tracker& clock,
                                                    std::int64_t first_tap, std::int64_t count);

    const mms_mode& mode_;
    sync::frame_sampler sampler_;
    sync::despreader despreader_;
    std::vector<kernels::shifted_tap> band_filter_;
    dsp::pulse::sampled pulse_;
    std::vector<sample> fold_;
    std::vector<sample> taps_;
};

} // namespace gr::uwbphy::phy::mms
