#pragma once

#include "dsp/fft.h"
#include "kernels/kernels.h"

#include <volk/volk_alloc.hh>

#include <array>
#include <optional>
#include <vector>

namespace gr::uwbphy::dsp {

struct placed_sample {
    std::size_t place;
    sample value;
};

/// Puts zeros for the samples that stand 40 dB above the block's median, and returns them. If
/// there are more than a few, they are a signal and stay. The block must not be empty.
[[nodiscard]] std::vector<placed_sample> take_out_spikes(std::span<sample> block);

/// Takes steady tones out of blocks of one size, by projection. Each tone has a free amplitude and
/// a free slope, so that a small error in its frequency, or a slow fade, leaves nothing behind.
class tone_remover
{
public:
    explicit tone_remover(std::size_t block_size = 0) : block_size_(block_size) {}

    void add_tone(double rad_per_sample);
    /// A block of another size costs more, since the projection is built anew.
    void remove_from(std::span<sample> block) const;
    /// The power that a block still has at the first tone's frequency, at either end. Where a
    /// tone is not steady, the fit jumps by about that much from block to block. It is 0 if white
    /// noise of the block's power could have as much.
    [[nodiscard]] double unsteady_power(std::span<const sample> left) const;
    [[nodiscard]] std::size_t tones() const { return rad_per_sample_.size(); }
    [[nodiscard]] std::span<const double> rad_per_sample() const { return rad_per_sample_; }

private:
    std::size_t block_size_;
    std::vector<double> rad_per_sample_;
    std::vector<volk::vector<sample>> directions_; ///< orthonormal
};

/// The same without the slopes, for a few tones in short runs. It stays in the first cache, and is
/// several times as fast. It works only while the tones are as strong as in a block that it is
/// shown.
class steady_tone_remover
{
public:
    /// `raw` is a block of several runs, and `left_power` what `exact` has left of it. Nothing
    /// unless this leaves nearly as little.
    [[nodiscard]] static std::optional<steady_tone_remover>
    in_place_of(const tone_remover& exact, std::span<sample> raw, std::size_t run_samples,
                double left_power, double noise_power);

    /// False if a tone has changed, or something else passes for it. The run is then as it was.
    [[nodiscard]] bool remove_from(std::span<sample> run) const;

private:
    static constexpr std::size_t most_tones = 4;

    using tone_values = std::array<sample, most_tones>;

    [[nodiscard]] tone_values correlations_of(const sample* run) const;

    std::vector<kernels::factored_tone> tones_; ///< each of unit energy
    std::array<tone_values, most_tones> inverse_gram_{};
    std::array<float, most_tones> sizes_{}; ///< of the correlations with them
    float tolerance_ = 0;
};

/// Finds the lines that stand far above the spectrum around them. DC is one of them. The lines of
/// a preamble are too dense to count.
class tone_finder
{
public:
    /// `block_size` is a power of two, and spans a few microseconds. Noise alone gets to the
    /// usual `least_ratio` in one block of 50 000. If it `skips_bands`, it leaves to a whitener all
    /// that is modulated, or more than a few bins wide.
    explicit tone_finder(std::size_t block_size, double least_ratio = 20, bool skips_bands = true);

    /// `block` is left without its tones, and without impulses.
    [[nodiscard]] tone_remover find(std::span<sample> block);

    struct tone {
        double power;
        double cycles_per_sample;
    };
    /// Of the last block, but for DC.
    [[nodiscard]] const std::optional<tone>& strongest_tone() const { return strongest_; }
    /// Of what is left of that block, in fewer bins, each with the power of white noise that dense.
    [[nodiscard]] std::vector<float> spectrum(std::size_t bins) const;

private:
    [[nodiscard]] double power_near(std::size_t bin, std::ptrdiff_t offset) const;
    void measure_powers(std::span<const sample> block);
    [[nodiscard]] double power_around(std::size_t bin, std::ptrdiff_t reach) const;
    [[nodiscard]] bool is_modulated(std::size_t bin, double removed_power) const;
    [[nodiscard]] bool stands_out(std::size_t bin) const;
    [[nodiscard]] double rad_per_sample_at(std::size_t bin) const;

    double least_ratio_;
    bool skips_bands_;
    std::vector<float> hann_window_;
    fft transform_;
    std::vector<float> powers_;
    std::optional<tone> strongest_;
};

} // namespace gr::uwbphy::dsp
