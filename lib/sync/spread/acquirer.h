#pragma once

#include "sync/spread/estimator.h"
#include "sync/spread/search.h"
#include "sync/spread/symbol_reader.h"

namespace gr::uwbphy::sync {

/// The known signs with which a preamble may end.
struct sync_word {
    std::vector<std::int8_t> signs;
    std::int64_t symbols; ///< of the whole preamble
};

/// Acquires a preamble whose first signs are not known, by decision-directed channel estimation.
///
/// The signs of the strongest path give a first response, whose rake decides them better, and so
/// on. With that rake it follows the symbols to a sync word. The final estimate then has all
/// decided symbols, and any that are known after them. It keeps no state that a later try depends
/// on, so a step that lacks samples is simply done again.
class spread_acquirer
{
public:
    enum class verdict { needs_samples, no_preamble, no_sync_word, found };

    /// `sampler` must outlive the acquirer. So many symbols after a sync word are read too.
    spread_acquirer(frame_sampler& sampler, const preamble& wanted, std::vector<sync_word> words,
                    std::int64_t following_symbols, const toa_estimator_factory& make_toa);

    /// How far before a detection it reads.
    [[nodiscard]] std::int64_t look_back_samples() const;

    [[nodiscard]] verdict find_word(const spread_detection& found, double cfo_deviation_hz);
    [[nodiscard]] std::size_t word_found() const { return word_; }
    /// Half the LLRs that those following symbols are positive.
    [[nodiscard]] std::span<const float> following() const;

    [[nodiscard]] bool covers(std::span<const spread_run> known) const;
    /// `known` are the runs from the sync word's end on, which is the RMARKER. The SFD has so many
    /// symbols.
    [[nodiscard]] std::optional<acquisition> conclude(std::span<const spread_run> known,
                                                      std::int64_t sfd_symbols);

private:
    [[nodiscard]] std::optional<channel_estimate> estimate(carrier_timing_tracker& clock,
                                                           std::int64_t first_chip,
                                                           std::span<const spread_run> runs);
    [[nodiscard]] bool estimate_blindly(const spread_detection& found, double cfo_deviation_hz);
    [[nodiscard]] bool ends_in_a_word(std::int64_t end_symbol);
    [[nodiscard]] bool resembles_a_preamble() const;

    frame_sampler& sampler_;
    codeword code_;
    std::vector<sync_word> words_;
    std::int64_t following_symbols_;
    spread_estimator estimator_;
    std::shared_ptr<const toa_estimator> toa_;
    std::optional<acquisition> initial_;
    std::optional<symbol_reader> reader_;
    std::size_t word_ = 0;
    bool is_inverted_ = false;
    std::int64_t end_symbol_ = 0; ///< of that word
};

} // namespace gr::uwbphy::sync
