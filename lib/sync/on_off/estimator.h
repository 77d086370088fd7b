#pragma once

#include "sync/channel_estimator.h"
#include "sync/on_off/preamble.h"

namespace gr::uwbphy::sync {

/// What the filter makes of one slot.
struct slot_reading {
    sample amplitude; ///< the filter's output; 1 in size for a pulse, unless it is a power
    float level;      ///< 0 on average without a pulse, and 1 with one
    float lateness;   ///< in chips, times the level
};

/// How a pulse arrives, and how well it can be told from none. Where slots are not sparse, a whole
/// despread symbol takes the place of a slot.
struct on_off_channel {
    /// `taps` start at the filter's first.
    [[nodiscard]] slot_reading read(const sample* taps) const;
    /// The log-likelihood that a sparse slot of this level has a pulse.
    [[nodiscard]] float nats_for_pulse(float level) const
    {
        return (steadied(level) - steadied_middle) * nats_per_step;
    }
    /// The variance grows with the level. This bends the level so that it does not.
    [[nodiscard]] float steadied(float level) const;

    channel_estimate estimate; ///< of the power, if that is all that the receiver has
    bool from_power;
    float off_output = 0; ///< the mean that the level 0 stands for
    float output_per_level = 1;
    float off_variance = 0; ///< of the level
    float on_variance = 0;
    float lateness_variance = 0;
    float steadied_middle = 0;
    float nats_per_step = 0;
    double symbol_variance = 0; ///< of a SYNC symbol's amplitude, as if that were complex
    double code_fit = 1;        ///< the correlation of sparse slots' mean levels with the code
    double ep_n0 = 0;
    double pulse_energy = 0; ///< Σ|x|² over the taps
};

/// Learns the received pulse from SYNC symbols, and measures further symbols with it.
///
/// From the power, the pulse is the full slots' mean less the empty ones'. From samples, whose
/// pulses have unknown signs or phases, it is the principal vector of the full slots' covariance
/// less the empty ones', found by a few rounds of the power method.
class on_off_estimator
{
public:
    /// Both must outlive the estimator.
    on_off_estimator(frame_sampler& sampler, const on_off_preamble& wanted);

    /// How far past a symbol's end it reads.
    [[nodiscard]] std::int64_t reach_chips() const { return row_taps_ / sampler_.taps_per_chip(); }

    /// From two symbols or more. Nothing if they hold no pulses.
    [[nodiscard]] std::optional<on_off_channel> learn(const sender_clock& clock, std::int64_t first,
                                                      std::int64_t count);
    /// The slots of the symbols that were learnt from last.
    [[nodiscard]] const std::vector<slot_reading>& learnt_slots() const { return readings_; }

    struct symbol_reading {
        float amplitude = 0;
        float lateness = 0;
        double lateness_variance = 0;
    };
    [[nodiscard]] symbol_reading measure(const sender_clock& clock, std::int64_t symbol,
                                         const on_off_channel& channel);

private:
    void read_symbol(const sender_clock& clock, std::int64_t symbol, std::int64_t first_tap,
                     std::span<sample> rows);
    [[nodiscard]] std::int64_t rows() const { return std::ssize(rows_) / row_taps_; }
    [[nodiscard]] std::span<const sample> row(std::int64_t index) const;
    [[nodiscard]] bool is_full(std::int64_t index) const;
    [[nodiscard]] double weight_of(std::int64_t index) const;
    [[nodiscard]] std::optional<channel_estimate>
    with_filter(std::vector<sample> response, double tap_noise, double density) const;
    [[nodiscard]] std::optional<channel_estimate> learn_power();
    [[nodiscard]] std::optional<channel_estimate> learn_pulse();
    [[nodiscard]] bool learn_levels(on_off_channel& channel);
    void learn_likelihoods(on_off_channel& channel) const;

    frame_sampler& sampler_;
    const on_off_preamble& wanted_;
    std::vector<float> weights_;
    std::int64_t symbol_rows_;
    std::int64_t response_taps_;
    std::int64_t zero_tap_;
    std::int64_t row_taps_; ///< with room for a filter's padding
    dsp::pulse::sampled first_guess_;
    std::vector<kernels::shifted_tap> band_filter_;
    std::vector<kernels::shifted_tap> code_;
    std::vector<sample> rows_;
    std::vector<sample> period_;
    std::vector<sample> measured_;
    std::vector<slot_reading> readings_;
    double mean_power_ = 0; ///< over the symbols read, where slots are not sparse
    double noise_power_ = 0;
};

} // namespace gr::uwbphy::sync
