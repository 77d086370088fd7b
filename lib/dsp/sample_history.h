#pragma once

#include <gnuradio/uwbphy/core/samples.h>

#include <array>
#include <cstdint>
#include <vector>

namespace gr::uwbphy::dsp {

/// Complex samples that are computed only when they are read.
class sample_maker
{
public:
    virtual ~sample_maker() = default;
    virtual void make(std::int64_t first, std::span<sample> out) = 0;
};

/// The recent past of one antenna, by absolute sample index, in the format it came in. The newest
/// piece is only borrowed, so that samples which nobody reads are never touched. Of a view that
/// names a channel, it copies only that.
class sample_history
{
public:
    explicit sample_history(std::int64_t first_sample = 0)
        : start_(first_sample), end_(first_sample), kept_start_(first_sample)
    {
    }

    /// Appends a piece, which must stay valid until keep_from(). Throws input_error if its format
    /// differs from that of the pieces before.
    void borrow(sample_view piece);
    /// In place of all pieces: the stream now reaches to `end`, and `maker` gives what is read.
    void promise(sample_maker& maker, std::int64_t end)
    {
        maker_ = &maker;
        end_ = end;
    }
    /// Forgets what lies before `index`, and copies the rest of the borrowed piece. If that piece
    /// has an owner and nothing earlier is wanted, it is held instead.
    void keep_from(std::int64_t index);

    [[nodiscard]] sample_format format() const;
    [[nodiscard]] std::int64_t start() const { return start_; }
    [[nodiscard]] std::int64_t end() const { return end_; }
    /// Nothing before this sample can be read any more.
    [[nodiscard]] std::int64_t first_kept() const { return kept_start_; }

    /// The samples from `first` on, which must lie between start() and end() and not be forgotten.
    void read(std::int64_t first, std::span<sample> out) const;

    /// The same as they are stored, in two runs.
    [[nodiscard]] std::array<sample_view, 2> stored(std::int64_t first, std::size_t count) const;
    /// The later of those runs, as far as there is one.
    [[nodiscard]] std::span<const std::byte> memory_of(std::int64_t first,
                                                       std::int64_t count) const;

private:
    /// What lies before the borrowed piece.
    [[nodiscard]] sample_view kept() const;
    void copy_from(std::int64_t index, sample_view fresh);

    std::int64_t start_;
    std::int64_t end_;
    std::int64_t kept_start_;
    std::vector<std::byte> kept_bytes_;
    sample_view held_; ///< in place of those, while it has its owner
    std::shared_ptr<const void> held_owner_;
    sample_view borrowed_;
    sample_maker* maker_ = nullptr;
};

} // namespace gr::uwbphy::dsp
