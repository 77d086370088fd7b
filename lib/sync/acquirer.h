#pragma once

#include "sync/acquisition.h"
#include "sync/acquisition_verdict.h"
#include "sync/first_path.h"
#include "sync/preamble_search.h"
#include "sync/sfd_search.h"
#include "sync/sync_walk.h"
#include "sync/wrap_check.h"

namespace gr::uwbphy::sync {

/// Takes a detection to an acquisition: it walks the SYNC field, finds the SFD, and then estimates
/// the clock and the channel once more from the symbols before the SFD. So the result hardly
/// depends on where the search first met the preamble.
class acquirer
{
public:
    using verdict = acquisition_verdict;

    struct outcome {
        verdict result;

        std::string other_sfd = {}; ///< the one that came instead, if it is known
        std::optional<acquisition> acquired = {};
    };

    /// `sampler` and `wanted` must outlive the acquirer.
    acquirer(frame_sampler& sampler, const preamble& wanted, const preamble_search& search);

    /// How far before place() the search should go on after an attempt that failed. A false start
    /// can run into a real preamble, which then needs a look of its own.
    [[nodiscard]] std::int64_t retry_samples() const;
    /// How far before a look's start, or before place(), an acquisition may read.
    [[nodiscard]] std::int64_t look_back_samples() const;

    /// With `rmarker_sample` it looks for no SFD, but takes the one that ends nearest to there.
    void begin(const detection& found, std::optional<std::int64_t> rmarker_sample = {});
    /// Goes as far as the stream allows. Nothing while it needs more samples.
    [[nodiscard]] std::optional<outcome> advance();
    /// The sample that the acquisition under way has reached.
    [[nodiscard]] std::int64_t place() const;

private:
    struct measured_group {
        std::int64_t first;
        std::int64_t end;
        soft_pulse mean;
    };

    [[nodiscard]] measured_group add_group_before(std::int64_t end, std::int64_t earliest,
                                                  const sender_clock& used);
    [[nodiscard]] sender_clock first_clock(double ppm) const;
    [[nodiscard]] std::int64_t seed_symbols() const;
    [[nodiscard]] sender_clock plant_seed();
    [[nodiscard]] std::optional<verdict> start_walk();
    [[nodiscard]] outcome conclude();
    [[nodiscard]] std::optional<acquisition> estimate_again(std::int64_t sfd_symbol,
                                                            const delimiter& sfd);
    [[nodiscard]] bool has_seen_enough() const;
    [[nodiscard]] std::int64_t stated_sfd_symbol() const;
    /// With its first symbol counted as the walk does.
    [[nodiscard]] sfd_match likeliest_sfd() const;
    [[nodiscard]] std::int64_t sample_of_symbol(std::int64_t symbol) const;
    [[nodiscard]] std::int64_t sfd_doubt_symbols() const;

    frame_sampler& sampler_;
    const preamble& wanted_;
    double cfo_deviation_hz_;
    double symbol_samples_;
    std::int64_t estimate_symbols_; ///< the most that the final estimate uses
    channel_estimator estimator_;
    first_path_finder first_path_;
    wrap_check wrap_check_;
    detection found_;
    std::optional<std::int64_t> stated_rmarker_;
    std::optional<sync_walk> walk_;
};

} // namespace gr::uwbphy::sync
