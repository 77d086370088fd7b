#pragma once

#include "sync/acquirer.h"
#include "sync/on_off/estimator.h"
#include "sync/on_off/search.h"
#include "sync/sync_edge.h"

#include <deque>

namespace gr::uwbphy::sync {

/// All that an on-off preamble tells about a frame. Its clock does not follow the carrier.
struct on_off_acquisition {
    /// When a chip arrives on the first path, for a sender whose clock is so fast.
    [[nodiscard]] sample_time arrival_of(std::int64_t chip, double ppm) const;

    sender_clock clock;
    on_off_channel channel;
    std::int64_t sync_chip;
    std::int64_t sfd_chip;
    std::int64_t rmarker_chip;
    std::int64_t sync_symbols;
    first_path path;
    double anchor_chip;              ///< the middle of the symbols that the channel was learnt from
    sample_time anchor;              ///< its arrival
    double samples_per_chip;         ///< at the nominal rate
    std::vector<slot_reading> slots; ///< of those symbols, which end at the SFD
};

/// As acquirer, for on-off preambles: it learns from the symbols that were found, walks to both
/// ends of SYNC, places the SFD, and learns once more from the symbols before it.
class on_off_acquirer
{
public:
    struct outcome {
        acquirer::verdict result;
        std::string other_sfd = {};
        std::optional<on_off_acquisition> acquired = {};
    };

    /// `sampler` and `wanted` must outlive the acquirer.
    on_off_acquirer(frame_sampler& sampler, const on_off_preamble& wanted,
                    const on_off_search& search);

    /// How far before a look's start, or before place(), an acquisition may read.
    [[nodiscard]] std::int64_t look_back_samples() const;

    void begin(const on_off_detection& found);
    /// Goes as far as the stream allows. Nothing while it needs more samples.
    [[nodiscard]] std::optional<outcome> advance();
    /// The sample at which SYNC has ended, or that the acquisition under way has reached.
    [[nodiscard]] std::int64_t place() const;

private:
    [[nodiscard]] bool covers(std::int64_t end_symbol) const;
    [[nodiscard]] std::int64_t next_symbol() const
    {
        return first_symbol_ + std::ssize(amplitudes_);
    }
    [[nodiscard]] std::int64_t sfd_symbols() const { return std::ssize(wanted_.sfd.factors); }
    float take(std::int64_t symbol);
    [[nodiscard]] bool start_walk();
    [[nodiscard]] bool is_confirmed() const;
    [[nodiscard]] outcome conclude();
    [[nodiscard]] first_path first_path_of(const on_off_channel& channel) const;

    frame_sampler& sampler_;
    const on_off_preamble& wanted_;
    std::int64_t seed_symbols_;
    std::int64_t back_symbols_; ///< the most that it walks back, or learns from
    std::int64_t spare_symbols_;
    double ppm_deviation_;
    on_off_estimator estimator_;
    first_path_finder path_finder_;
    std::optional<sender_clock> clock_;
    std::optional<on_off_channel> channel_;
    std::deque<float> amplitudes_;
    std::int64_t first_symbol_ = 0;
    sync_edge start_;
    sync_edge end_;
};

} // namespace gr::uwbphy::sync
