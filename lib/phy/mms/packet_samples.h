#pragma once

#include "dsp/excerpts.h"
#include "phy/mms/fragment_reader.h"

namespace gr::uwbphy::phy::mms {

/// A fragment's edges are sought so many symbols around the guess.
inline constexpr std::int64_t edge_symbols = 6;
/// The noise is measured over so many chips on each side of it.
inline constexpr std::int64_t silence_chips = 2048;

/// What is known of a packet before its fragments are added.
struct packet_guess {
    alignment at;
    double ppm_uncertainty;
    double start_uncertainty_chips;
    int earlier_slots = 0; ///< it may have begun so many milliseconds before
    bool is_hint = false;  ///< else its clock was taken from the carrier
};

/// How far before and after a guessed fragment samples are kept.
[[nodiscard]] std::int64_t margin_samples(const mms_mode& mode, double sample_rate_hz,
                                          double start_uncertainty_chips);

/// Keeps the samples around one packet's fragments, a twentieth of the whole.
class packet_samples
{
public:
    /// Nothing before `oldest_sample` will be read. `mode` must outlive it.
    packet_samples(const mms_mode& mode, const packet_guess& guess, std::int64_t oldest_sample);

    /// False while it needs more samples.
    bool collect(dsp::sample_window& stream);
    /// The packet begins so many milliseconds after the guess. What was kept stays.
    void postpone(std::int64_t slots);

    [[nodiscard]] const packet_guess& guess() const { return guess_; }
    [[nodiscard]] dsp::sample_window& kept() { return kept_; }
    /// Nothing once all is kept.
    [[nodiscard]] std::optional<std::int64_t> first_needed_sample() const;
    /// The earliest start that the packet can have.
    [[nodiscard]] std::int64_t first_sample() const;
    /// Where the guess has the packet end.
    [[nodiscard]] std::int64_t last_sample() const;
    /// How many chips after the start of its nearest fragment this instant lies.
    [[nodiscard]] double chips_into_fragment(sample_time instant) const;

private:
    void keep(dsp::sample_window& stream, std::int64_t first, std::int64_t end);
    [[nodiscard]] std::int64_t sample_of(std::int64_t chip) const;

    const mms_mode* mode_;
    packet_guess guess_;
    std::int64_t oldest_sample_;
    std::int64_t margin_samples_;
    std::int64_t next_slot_;
    dsp::excerpts kept_;
};

} // namespace gr::uwbphy::phy::mms
