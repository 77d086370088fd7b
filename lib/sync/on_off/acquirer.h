#pragma once

#include "sync/acquisition.h"
#include "sync/on_off/estimator.h"
#include "sync/on_off/search.h"
#include "sync/sync_field.h"

namespace gr::uwbphy::sync {

/// All that an on-off preamble tells about a frame. Its clock does not follow the carrier.
struct on_off_acquisition {
    /// When a chip arrives on the first path, for a sender whose clock is so fast.
    [[nodiscard]] sample_time arrival_of(std::int64_t chip, double ppm) const;

    carrier_timing_tracker clock;
    on_off_channel channel;
    channel_estimate restored; ///< its estimate, without the whitener's gains
    std::int64_t sync_chip;
    std::int64_t sfd_chip;
    std::int64_t rmarker_chip;
    std::int64_t sync_symbols;
    first_path path;
    double anchor_chip;              ///< the middle of the channel estimate
    sample_time anchor;              ///< its arrival
    double samples_per_chip;         ///< at the nominal rate
    std::vector<slot_reading> slots; ///< of those symbols, which end at the SFD
};

/// As acquirer, for on-off preambles: it estimates the pulse from the detected symbols, tracks to
/// both ends of SYNC, places the SFD, and estimates once more from the symbols before it.
class on_off_acquirer
{
public:
    using outcome = acquirer_outcome<on_off_acquisition>;

    /// `sampler` and `wanted` must outlive the acquirer.
    on_off_acquirer(frame_sampler& sampler, const on_off_preamble& wanted,
                    const on_off_search& search, const toa_estimator_factory& make_toa);

    /// How far before a dwell's start, or before place(), an acquisition may read.
    [[nodiscard]] std::int64_t look_back_samples() const;

    void begin(const on_off_detection& found);
    /// Goes as far as the stream allows. Nothing while it needs more samples.
    [[nodiscard]] std::optional<outcome> advance();
    /// The sample at which SYNC has ended, or that the acquisition under way has reached.
    [[nodiscard]] std::int64_t place() const;

private:
    [[nodiscard]] bool covers(std::int64_t end_symbol) const;
    [[nodiscard]] std::int64_t sfd_symbols() const { return std::ssize(wanted_.sfd.factors); }
    /// Tracks on one symbol, and returns its amplitude.
    float track(std::int64_t symbol);
    [[nodiscard]] bool start_tracking();
    [[nodiscard]] outcome conclude();

    frame_sampler& sampler_;
    const on_off_preamble& wanted_;
    std::int64_t initial_symbols_;
    std::int64_t back_symbols_; ///< the most that it tracks back, or estimates from
    std::int64_t spare_symbols_;
    double ppm_deviation_;
    on_off_estimator estimator_;
    std::shared_ptr<const toa_estimator> toa_;
    std::optional<carrier_timing_tracker> clock_;
    std::optional<on_off_channel> channel_;
    sync_field field_;
};

} // namespace gr::uwbphy::sync
