#pragma once

#include "dsp/clipping_meter.h"
#include "dsp/sample_history.h"
#include "dsp/sample_window.h"
#include "dsp/tones.h"

#include <volk/volk_alloc.hh>

#include <limits>
#include <map>
#include <memory>

namespace gr::uwbphy::dsp {

/// A stream of stored samples, seen as floats without DC and steady tones. Only the blocks that
/// somebody reads are converted.
///
/// Tones are found in the first block of each epoch that is not zeros, and fitted to every block
/// on its own, or while they are steady to every quarter of one. Blocks and epochs are tied to the
/// absolute sample index, so a sample's value does not depend on how the stream was cut or in which
/// order it is read.
///
/// Each antenna has its own history and tones. Give each a piece of the same length through
/// antenna(n).borrow(); restart(), keep_from() and close() act on all. hide_from() need not, since
/// antenna 0 says how far all have come.
class conditioned_stream final : public sample_window
{
public:
    /// A narrowband signal has lines of its own, so it gets longer blocks. Each loses its DC and,
    /// up to 65 MS/s, the strong tones that it shows itself.
    conditioned_stream(double sample_rate_hz, bool mirrored, bool is_narrowband = false,
                       std::size_t antennas = 1);

    /// The same samples, conditioned for a narrowband signal. It follows this stream, and is good
    /// until the next restart.
    [[nodiscard]] conditioned_stream narrowband_view() const;

    /// Begins a new stream, whose first sample has this index.
    void restart(std::int64_t first_sample);
    /// As sample_history's.
    void borrow(sample_view piece) { shared_->history.borrow(piece); }
    void promise(sample_maker& maker, std::int64_t end) { shared_->history.promise(maker, end); }
    void keep_from(std::int64_t index);
    [[nodiscard]] std::int64_t first_kept() const { return shared_->history.first_kept(); }
    /// No more samples will come.
    void close();
    /// Makes as if nothing from this sample on had come yet, so that a reader can be stepped.
    void hide_from(std::optional<std::int64_t> index) { hidden_from_ = index; }

    [[nodiscard]] std::int64_t start() const { return shared_->history.start(); }
    [[nodiscard]] std::int64_t end() const;
    [[nodiscard]] bool closed() const { return shared_->closed && end() == shared_->history.end(); }
    [[nodiscard]] std::int64_t block_samples() const { return block_samples_; }
    /// Real samples are an envelope, and are left as they are.
    [[nodiscard]] bool is_envelope() const { return shared_->history.format().is_real; }

    /// Whether a whitener may work on it. It then keeps half a spectrum's samples more at each end
    /// of the blocks that are read.
    [[nodiscard]] bool is_wideband() const { return !is_narrowband_ && !is_envelope(); }
    [[nodiscard]] std::int64_t spectrum_bins() const { return block_samples_ / 16; }

    /// What the first block of an epoch shows.
    struct background {
        std::optional<double> power = {};    ///< without its tones, if it has no other interference
        std::optional<interferer> tone = {}; ///< the strongest but for DC, under the same condition
        double floor_power = 0;              ///< of its spectrum
    };
    /// Of the epoch of a block that can be read.
    [[nodiscard]] background background_at(std::int64_t index);
    /// That tone with the power that it has at the start of this block, unless it has gone.
    [[nodiscard]] std::optional<interferer> tone_at(std::int64_t block_start);

    /// Of the samples that have been read.
    [[nodiscard]] double clipped_share() const { return shared_->clipping.share(); }

    [[nodiscard]] std::size_t antennas() const override { return 1 + other_antennas_.size(); }
    [[nodiscard]] conditioned_stream& antenna(std::size_t index) override
    {
        return index == 0 ? *this : other_antennas_.at(index - 1);
    }
    [[nodiscard]] bool covers(std::int64_t end_index) const override;
    [[nodiscard]] std::span<const sample> read(std::int64_t first, std::int64_t count) override;
    [[nodiscard]] rail rail_in(std::int64_t first, std::int64_t count) override;
    [[nodiscard]] std::span<const std::byte> memory_of(std::int64_t first,
                                                       std::int64_t count) const override
    {
        return shared_->history.memory_of(first, count);
    }

    /// With DC and tones still in them. They must lie between start() and end().
    void read_raw(std::int64_t first, std::span<sample> out) const
    {
        shared_->history.read(first, out);
    }

private:
    struct stored {
        sample_history history;
        bool closed = false;
        clipping_meter clipping = {};
    };

    struct epoch {
        std::int64_t probe_start; ///< only zeros lie before it
        std::optional<tone_remover> remover = {};
        std::optional<steady_tone_remover> quick_remover = {};
        background quiet = {};
    };

    static constexpr std::int64_t blocks_per_epoch = 256;
    [[nodiscard]] std::int64_t epoch_samples() const { return blocks_per_epoch * block_samples_; }
    /// Both lengths are powers of two.
    [[nodiscard]] std::int64_t start_of_block(std::int64_t index) const
    {
        return index & -block_samples_;
    }
    [[nodiscard]] std::int64_t start_of_epoch(std::int64_t index) const
    {
        return index & -epoch_samples();
    }
    [[nodiscard]] std::int64_t margin_samples() const
    {
        return is_narrowband_ ? 0 : spectrum_bins() / 2;
    }
    /// Of the probe that the finder has just taken its tones from.
    [[nodiscard]] background probe_background() const;
    [[nodiscard]] bool has_silent_edge(std::int64_t block_start) const;
    /// This sample's epoch, with its tones found. Null if it has only zeros up to this block.
    [[nodiscard]] const epoch* epoch_for(std::int64_t index);
    void find_tones(epoch& known);
    /// Whether these samples are there and have no tones, so that they need no whole blocks.
    [[nodiscard]] bool is_clean(std::int64_t first, std::int64_t end_index);
    /// `present` is the part of the block that lies in the stream.
    void remove_tones(std::int64_t first, std::span<sample> block, std::span<sample> present);
    void condition_block(std::int64_t first, std::span<sample> block);
    [[nodiscard]] std::int64_t run_length() const { return block_samples_ / runs_per_block; }
    /// Fills the window's run that begins here, and perhaps the others of its block.
    void condition_run(std::int64_t first);
    /// Makes room in the window for these blocks.
    void move_window(std::int64_t from, std::int64_t to);

    double sample_rate_hz_;
    std::int64_t block_samples_;
    bool mirrored_;
    bool is_narrowband_;
    std::shared_ptr<stored> shared_ = std::make_shared<stored>();
    std::vector<conditioned_stream> other_antennas_;
    std::optional<std::int64_t> hidden_from_;
    std::optional<tone_finder> finder_;
    volk::vector<sample> probe_;
    std::map<std::int64_t, epoch> epochs_; ///< by their starts
    static constexpr std::int64_t runs_per_block = 4;
    volk::vector<sample> window_;         ///< whole blocks
    std::vector<std::uint8_t> is_filled_; ///< for each of its runs
    volk::vector<sample> block_; ///< the last one that had a run whose tones were not steady
    std::int64_t exact_block_start_ = 0;
    volk::vector<sample> plain_; ///< the last read, if it was clean
    static constexpr std::int64_t no_epoch = std::numeric_limits<std::int64_t>::min();
    std::int64_t clean_epoch_ = no_epoch; ///< the start of one that has no tones
    std::int64_t kept_from_ = 0;
    std::int64_t window_start_ = 0;
};

} // namespace gr::uwbphy::dsp
