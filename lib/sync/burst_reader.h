#pragma once

#include "core/units.h"
#include "sync/acquisition.h"
#include "sync/equaliser.h"

#include <volk/volk_alloc.hh>

#include <algorithm>

namespace gr::uwbphy::sync {

/// Filters bursts of pulses after the preamble, and tracks the clock on them, directed by soft
/// decisions: each burst counts with its expected amplitude, tanh(LLR / 2). It works a stretch of
/// chips at a time, and resamples only where a burst is asked for. A copy can try another reading
/// of the same chips. Where interference begins or ends, the filter follows the whitener, and its
/// variance then weighs the LLRs. An array's antennas are combined.
class burst_reader
{
public:
    /// To leave out the weakest echoes of a strong frame halves the work in dense multipath, and
    /// costs 0.15 dB.
    enum class weak_echoes { kept, spared };

    /// The first two must outlive the reader. Chips count from the RMARKER.
    burst_reader(frame_sampler& sampler, const acquisition& acquired,
                 weak_echoes echoes = weak_echoes::kept);

    [[nodiscard]] const carrier_timing_tracker& clock() const { return clock_; }
    [[nodiscard]] notch_model& notches() const { return sampler_->notches(); }
    /// As it is for the last stretch, or before any for the preamble.
    [[nodiscard]] const combiner& filter() const { return filter_; }
    [[nodiscard]] std::int64_t first_sample_for(std::int64_t chip) const;

    /// The end of the last stretch whose bursts had half the first one's amplitude or more. A code
    /// can mend a frame that broke off there, and another frame may lie in the rest.
    [[nodiscard]] std::int64_t intact_until_chip() const { return intact_until_chip_; }

    /// As another reader of the same frame has tracked it.
    void set_clock(const carrier_timing_tracker& clock) { clock_ = clock; }

    /// From the next stretch on: the equaliser for this grid, or without one the matched filter.
    void use_equaliser(std::optional<pulse_grid> grid);

    /// Begins a stretch. False if the stream has not come that far yet.
    [[nodiscard]] bool begin_stretch(std::int64_t first_chip, std::int64_t end_chip);

    /// What the whitener does to the stretch.
    [[nodiscard]] const dsp::suppression& suppression() const { return suppression_; }
    /// The mean of the pulses from `chip` on, `spacing` chips apart, each times its sign. Bursts
    /// lie within the stretch and come in order of time.
    [[nodiscard]] soft_pulse read(std::int64_t chip, std::span<const float> signs, int spacing = 1);

    /// The amplitudes of a train of lone pulses, which lies within the stretch. It gives what
    /// read() would, several times as fast.
    void read_train(std::int64_t chip, int spacing, std::span<sample> amplitudes);

    /// The main antenna's taps themselves, from `first_tap` after the RMARKER on. They must lie
    /// within a period of the preamble before the stretch and the matched filter's end after it.
    void read_taps(std::int64_t first_tap, std::span<sample> out);
    /// Spares it reading these again, which must stay until the stretch ends.
    void lend_taps(std::int64_t first_tap, std::span<const sample> taps)
    {
        first_lent_tap_ = first_tap;
        lent_ = taps;
    }

    /// Soft decisions on what was sent in a stretch.
    struct decisions {
        /// `expected` is the amplitude that the burst is believed to have, from −1 to 1.
        void add(const soft_pulse& burst, float expected)
        {
            weighted_sum += burst * expected;
            weights += expected * expected;
        }
        soft_pulse weighted_sum{};
        double weights = 0;
    };

    /// Ends a stretch in which so many bursts were sent, each with this complex `variance`.
    void track(const decisions& decided, std::size_t bursts, double variance);
    /// The same for a stretch that was one train, with pulses of unknown signs.
    void track_train(std::int64_t chip, int spacing, std::span<const sample> amplitudes,
                     double variance);

private:
    /// One antenna's taps, which are read as they are needed. A copy reads them anew.
    struct stretch {
        stretch() = default;
        stretch(const stretch& /*other*/) {}
        stretch(stretch&&) = default;
        stretch& operator=(stretch other) noexcept
        {
            if (other.taps.size() > taps.size())
                taps.swap(other.taps);
            filled = 0;
            return *this;
        }
        ~stretch() = default;

        volk::vector<sample> taps;
        std::int64_t filled = 0;
    };

    [[nodiscard]] bool covers(std::int64_t end_chip) const;
    [[nodiscard]] combiner fresh_filter() const;
    /// Reads the taps that a branch's filter needs for so many pulses, and gives the first.
    [[nodiscard]] const sample* taps_for(std::size_t branch, std::int64_t chip, std::size_t pulses,
                                         int spacing);
    [[nodiscard]] std::size_t taps_in(int chips) const
    {
        return static_cast<std::size_t>(chips) * sampler_->taps_per_chip();
    }
    void read_taps_of(std::size_t antenna, std::int64_t first_tap, std::span<sample> out);

    frame_sampler* sampler_;
    const acquisition* acquired_;
    carrier_timing_tracker clock_;
    std::optional<pulse_grid> grid_;
    weak_echoes echoes_;
    dsp::suppression suppression_;
    dsp::suppression followed_; ///< the filter is matched behind this
    combiner filter_;
    std::int64_t first_chip_ = 0;
    std::int64_t end_chip_ = 0;
    std::vector<stretch> stretches_; ///< one for each branch of the filter
    std::span<const sample> lent_;
    std::int64_t first_lent_tap_ = 0;
    float first_amplitude_ = 0;
    std::int64_t intact_until_chip_ = 0;
};

/// The expected amplitude of a burst that is +1 or −1, received as `amplitude` with this complex
/// variance.
[[nodiscard]] inline float expected_sign(float amplitude, double variance)
{
    // Padé's approximation of tanh, which reaches 1 at 3.
    const float x = std::clamp(2 * amplitude / static_cast<float>(variance), -3.0F, 3.0F);
    return x * (27 + square(x)) / (27 + 9 * square(x));
}

} // namespace gr::uwbphy::sync
