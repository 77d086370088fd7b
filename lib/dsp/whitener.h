#pragma once

#include "dsp/conditioned_stream.h"

#include <array>

namespace gr::uwbphy::dsp {

/// Suppresses interference by making it white, over time and frequency.
///
/// Against Gaussian interference of the spectrum S, the best receiver is the filter 1 / √S and then
/// the receiver for white noise (Van Trees, "Detection, Estimation, and Modulation Theory", part I,
/// 1968). S is measured in each segment of about 2 µs, from its 17 half-overlapping
/// FFTs under Vorbis's window, whose squares add up to 1 and whose side lobes fall fast. The gains
/// of its interference_spectrum are applied to the same FFTs, and weighted overlap-add gives the
/// samples back (Crochiere, IEEE Trans. Acoust., Speech, Signal Process. 28, 1980). The filter has
/// zero phase.
///
/// A search knows no channel to match, only the pulse. So read() gives it the samples behind the
/// filter twice, which completes the match, and read_beside() gives them white.
///
/// Echoes can make a strong frame's spectrum as uneven as an interferer's. But a frame cannot stand
/// out with more power than it has. So a reader says how strong its frame is, and gets a segment
/// as it came unless more than that stands out, or one band with sharp edges.
///
/// Clean air costs two short sums of powers in each block: one that is as strong as its epoch's
/// quiet probe needs no FFT, and one of steady power only a few. Segments are tied to the absolute
/// sample index, so the result does not depend on how the stream is cut.
class whitener final : public sample_window
{
public:
    /// `samples` are those of `stream`, or what is left of them. Both must outlive it.
    whitener(sample_window& samples, conditioned_stream& stream, double sample_rate_hz,
             double channel_width_hz);

    /// From now on it passes all samples as they are.
    void bypass();
    /// For when the samples have changed.
    void forget();

    /// Each antenna's samples are whitened by their own spectrum, where those of antenna 0 are not
    /// clean.
    [[nodiscard]] std::size_t antennas() const override { return 1 + other_antennas_.size(); }
    [[nodiscard]] sample_window& antenna(std::size_t index) override
    {
        return index == 0 ? *this : *other_antennas_.at(index - 1);
    }
    [[nodiscard]] bool covers(std::int64_t end_index) const override
    {
        return samples_.covers(end_index);
    }
    [[nodiscard]] std::span<const sample> read(std::int64_t first, std::int64_t count) override
    {
        return read_as(matched, first, count, {});
    }
    [[nodiscard]] std::span<const sample> read_beside(std::int64_t first, std::int64_t count,
                                                      own_level own) override
    {
        return read_as(white, first, count, own);
    }
    [[nodiscard]] suppression suppression_in(std::int64_t first, std::int64_t count,
                                             own_level own) override;
    [[nodiscard]] rail rail_in(std::int64_t first, std::int64_t count) override
    {
        return stream_.rail_in(first, count);
    }
    [[nodiscard]] std::span<const std::byte> memory_of(std::int64_t first,
                                                       std::int64_t count) const override
    {
        return samples_.memory_of(first, count);
    }

private:
    enum form { white, matched };
    struct segment {
        std::optional<double> excess_power;
        suppression applied;
        std::array<volk::vector<sample>, 2> filtered; ///< in each form
        std::array<bool, 2> is_filtered{};
    };
    struct block {
        std::optional<std::int64_t> index;
        double early_power = 0;
        double late_power = 0;
        std::optional<bool> starts_clean;
        conditioned_stream::background quiet;
        std::array<segment, 2> segments;
    };

    [[nodiscard]] block& screened(std::int64_t index);
    [[nodiscard]] bool is_clean(block& screened, own_level own);
    /// Null where the samples stay as they are. One that is measured now gets this form too.
    [[nodiscard]] segment* whitened_segment(std::int64_t index, own_level own, form likely);
    [[nodiscard]] std::span<const sample> read_as(form wanted, std::int64_t first,
                                                  std::int64_t count, own_level own);
    void transform_slices(std::int64_t first_sample, std::int64_t slices);
    [[nodiscard]] std::vector<float> mean_spectrum(std::int64_t slices) const;
    void synthesise(segment& made, form wanted);

    sample_window& samples_;
    conditioned_stream& stream_;
    double sample_rate_hz_;
    double channel_width_hz_;
    bool is_bypassed_ = false;
    std::int64_t slice_samples_;
    int segment_bits_; ///< a segment's length is this power of two
    struct transforms {
        fft forward;
        fft inverse;
        std::vector<float> window = {};
    };
    std::optional<transforms> transforms_; ///< made when they are first needed
    volk::vector<sample> spectra_;
    std::array<block, 64> blocks_; ///< a cache, which holds a usual SYNC field twice over
    std::vector<sample> out_;
    std::vector<std::unique_ptr<whitener>> other_antennas_;
    whitener* first_antenna_ = nullptr; ///< if this is one of those
};

} // namespace gr::uwbphy::dsp
