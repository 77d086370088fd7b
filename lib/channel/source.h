#pragma once

#include "core/random.h"
#include "dsp/fft.h"

#include <array>
#include <vector>

namespace gr::uwbphy::channel {

/// An endless signal that can be read at any sample index, negative ones included. It is made in
/// blocks on a fixed grid, so a sample depends on its index alone and never on how reads are cut.
/// Reading in order is fastest.
class source
{
public:
    virtual ~source() = default;
    source(const source&) = delete;
    source& operator=(const source&) = delete;

    /// sum[n] += gain × the signal at `first` + n
    void add_to(std::int64_t first, std::span<sample> sum, double gain = 1);
    /// The result is valid until the next read.
    [[nodiscard]] std::span<const sample> read(std::int64_t first, std::size_t count);

protected:
    /// A block and its copies stay in the processor's cache.
    static constexpr std::int64_t usual_block_samples = 4096;

    explicit source(std::int64_t block_samples = usual_block_samples)
        : block_samples_(block_samples)
    {
    }

private:
    struct kept_block {
        std::int64_t first = 0;
        std::vector<sample> samples;
    };

    /// Adds the signal from `first` on to a block of zeros.
    virtual void make_block(std::int64_t first, std::span<sample> block) = 0;

    std::int64_t block_samples_;
    std::array<kept_block, 4> kept_; ///< since filters read back a little
    std::vector<sample> last_read_;
};

/// The draws that belong to one numbered part of a source, such as a block.
[[nodiscard]] inline random_source draws_at(std::uint64_t seed, std::int64_t index)
{
    return random_source{seed, static_cast<std::uint64_t>(index)};
}

/// White Gaussian noise of unit variance.
class white_source final : public source
{
public:
    explicit white_source(std::uint64_t seed) : seed_(seed) {}

private:
    void make_block(std::int64_t first, std::span<sample> block) override;

    std::uint64_t seed_;
};

/// A source behind an FIR filter, by overlap and save. The middle tap has no delay.
class filtered_source final : public source
{
public:
    filtered_source(std::unique_ptr<source> input, std::span<const sample> taps);

private:
    void make_block(std::int64_t first, std::span<sample> block) override;

    std::unique_ptr<source> input_;
    std::int64_t lead_samples_; ///< how far a block reads back
    dsp::fft forward_;
    dsp::fft inverse_;
    std::vector<sample> spectrum_;
};

/// A sum of sources, each with its gain.
class mixed_source final : public source
{
public:
    void add(std::unique_ptr<source> part, double gain);
    [[nodiscard]] bool empty() const { return parts_.empty(); }

private:
    void make_block(std::int64_t first, std::span<sample> block) override;

    std::vector<std::pair<std::unique_ptr<source>, double>> parts_;
};

} // namespace gr::uwbphy::channel
