#pragma once

#include "dsp/excerpts.h"
#include "phy/link_state.h"
#include "phy/mms/combining.h"
#include "sync/first_path.h"

namespace gr::uwbphy::phy::mms {

/// Without RSFs to go by, each key costs a search, so only the next few are tried.
inline constexpr std::int64_t most_blind_keys = 4;

/// What is known of a packet before its fragments are added.
struct packet_guess {
    alignment at;
    double ppm_doubt;
    double start_doubt_chips;
    int earlier_slots = 0; ///< it may have begun so many milliseconds before
};

/// Keeps the samples around one packet's fragments, a twentieth of the whole, and then adds them.
///
/// The RSFs give the clock and the delay within a symbol, and their edges give the symbol. The RIFs
/// are then added with each likely key. That key is right if its signs fit the pulses: as in an
/// STS, the score of a wrong one exceeds t with a probability below exp(−t² / 2) for each clock,
/// delay and phase that was tried.
class packet_decoder
{
public:
    /// `mode` must outlive it.
    packet_decoder(const mms_mode& mode, double sample_rate_hz);

    /// Nothing before `oldest_sample` will be read.
    void begin(const packet_guess& guess, std::int64_t oldest_sample);
    /// False while it needs more samples.
    [[nodiscard]] bool collect(dsp::sample_window& stream);
    [[nodiscard]] std::int64_t first_needed_sample() const;
    /// Where the guess has the packet end.
    [[nodiscard]] std::int64_t last_sample() const;
    /// How far before a guess it reads.
    [[nodiscard]] std::int64_t margin_samples(double start_doubt_chips) const;

    struct outcome {
        std::optional<frame_report> report = {};
        bool is_cut = false;
    };
    [[nodiscard]] outcome conclude(link_state& link);

private:
    /// Fragments that were added, on their strongest path.
    struct combination {
        alignment at;
        pieces rsfs;
        pieces rifs;
        double faster_ppm; ///< than the alignment that the pieces were read with
        sync::channel_estimate channel;
        double cells;

        [[nodiscard]] alignment best() const
        {
            return {at.rates, at.anchor_chip, at.anchor, at.ppm + faster_ppm};
        }
        [[nodiscard]] sample amplitude_of(std::span<const piece> parts) const;
    };
    struct key_verdict {
        std::optional<combination> all = {}; ///< if a key fits
        double score = 0;
        std::optional<std::int64_t> frame_number = {};
    };

    [[nodiscard]] std::int64_t margin_chips(double start_doubt_chips) const;
    [[nodiscard]] std::int64_t slot_sample(std::int64_t slot) const;
    void read_fragments(const alignment& at, std::span<const float> signs, int parts,
                        std::int64_t zero_tap, pieces& rsfs, pieces& rifs);
    [[nodiscard]] std::optional<sync::channel_estimate> estimate(const alignment& at,
                                                                 double faster_ppm,
                                                                 std::span<const piece> rsfs,
                                                                 std::span<const piece> rifs) const;
    [[nodiscard]] std::optional<combination> combine(const alignment& at, clock_doubt doubt,
                                                     std::span<const float> signs);
    [[nodiscard]] std::optional<combination> refine(const alignment& at,
                                                    std::span<const float> signs, double cells);
    [[nodiscard]] double alias_ppm(const combination& added, double guessed_ppm,
                                   clock_doubt doubt) const;
    [[nodiscard]] noise_level noise_beside_fragments();
    [[nodiscard]] std::int64_t slots_too_late(const combination& rsfs);
    [[nodiscard]] std::int64_t symbols_too_early(const combination& rsfs);
    [[nodiscard]] std::optional<combination> combine_rsfs();
    [[nodiscard]] std::int64_t likeliest_key(const combination& rsfs, const link_state& link);
    [[nodiscard]] double key_score(const combination& all, bool has_rsfs,
                                   std::span<const float> signs);
    [[nodiscard]] key_verdict try_keys(const std::optional<combination>& rsfs, link_state& link);
    [[nodiscard]] static bool are_all_there(const combination& added, const pieces& parts,
                                            int fragments);
    [[nodiscard]] frame_report report_of(const combination& added, const key_verdict& key) const;

    const mms_mode& mode_;
    dsp::excerpts samples_;
    fragment_reader reader_;
    sync::first_path_finder path_finder_;
    std::optional<packet_guess> guess_;
    std::int64_t oldest_sample_ = 0;
    noise_level noise_;
};

} // namespace gr::uwbphy::phy::mms
