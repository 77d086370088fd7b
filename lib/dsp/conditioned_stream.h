#pragma once

#include "dsp/clipping_meter.h"
#include "dsp/sample_history.h"
#include "dsp/sample_window.h"
#include "dsp/tones.h"

#include <map>

namespace gr::uwbphy::dsp {

/// A stream of stored samples, seen as floats without DC and steady tones. Only the blocks that
/// somebody reads are converted.
///
/// Tones are found in the first block of each epoch, and fitted to every block on its own. Blocks
/// and epochs are tied to the absolute sample index, so a sample's value does not depend on how
/// the stream was cut or in which order it is read.
class conditioned_stream final : public sample_window
{
public:
    /// A narrowband signal has lines of its own, so it loses only its DC, over longer blocks.
    conditioned_stream(double sample_rate_hz, bool mirrored, bool is_narrowband = false);

    /// Begins a new stream, whose first sample has this index.
    void restart(std::int64_t first_sample);
    /// As sample_history's.
    void borrow(sample_view piece) { history_.borrow(piece); }
    void keep_from(std::int64_t index);
    /// No more samples will come.
    void close() { closed_ = true; }

    [[nodiscard]] std::int64_t start() const { return history_.start(); }
    [[nodiscard]] std::int64_t end() const { return history_.end(); }
    [[nodiscard]] bool closed() const { return closed_; }
    /// Real samples are an envelope, and are left as they are.
    [[nodiscard]] bool is_envelope() const { return history_.format().is_real; }

    /// Of the samples that have been read.
    [[nodiscard]] double clipped_share() const { return clipping_.share(); }

    [[nodiscard]] bool covers(std::int64_t end_index) const override;
    [[nodiscard]] std::span<const sample> read(std::int64_t first, std::int64_t count) override;

private:
    [[nodiscard]] std::int64_t epoch_samples() const;
    [[nodiscard]] const tone_remover& remover_for(std::int64_t index);
    void condition_block(std::int64_t first, std::span<sample> block);

    std::int64_t block_samples_;
    bool mirrored_;
    bool is_narrowband_;
    bool closed_ = false;
    sample_history history_;
    clipping_meter clipping_;
    tone_finder finder_;
    std::vector<sample> probe_;
    std::map<std::int64_t, tone_remover> removers_; ///< by the start of their epoch
    std::vector<sample> window_;                    ///< a run of conditioned blocks
    std::int64_t window_start_ = 0;
    std::int64_t window_end_ = 0;
};

} // namespace gr::uwbphy::dsp
