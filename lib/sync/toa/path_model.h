#pragma once

#include "dsp/suppression.h"
#include "kernels/kernels.h"

#include <array>
#include <memory>
#include <mutex>

namespace gr::uwbphy::sync {

class onset_table;

/// One hypothesis about what a single path puts into the taps: a pulse behind all filters. Threads
/// may share it.
class path_model
{
public:
    /// Its spectrum has so many bins, and so its response repeats after so many taps.
    static constexpr std::int64_t bins = 128;
    using block = std::array<sample, bins>;
    /// The strengths of echoes for which it has tables.
    static constexpr int onset_levels = 16;

    /// `spectrum` is in an FFT's order, for a path at tap 0.
    path_model(const block& spectrum, double error_share);
    ~path_model();

    /// In cycles a tap.
    [[nodiscard]] static double frequency_of(std::int64_t bin)
    {
        return static_cast<double>(bin < bins / 2 ? bin : bin - bins) / bins;
    }
    /// Neither transform scales.
    [[nodiscard]] static block spectrum_of(const block& taps);
    [[nodiscard]] static block taps_of(const block& spectrum);

    /// With a mean power of 1.
    [[nodiscard]] const block& spectrum() const { return spectrum_; }
    /// How far a true path may differ from it: the power in a tap, over the path's energy.
    [[nodiscard]] double error_share() const { return error_share_; }
    /// Of a path with unit energy at this tap.
    [[nodiscard]] block response_at(double tap) const;
    /// The same pulse behind a whitener. It is not scaled up again, and so has less energy.
    [[nodiscard]] block response_at(double tap, const dsp::suppression& applied,
                                    double tap_rate_hz) const;

    /// A filter of unit energy that turns the pulse into a short one with low side lobes.
    struct filter {
        std::vector<kernels::turned_tap> taps;
        std::int64_t centre = 0; ///< the offset that meets the path
    };
    [[nodiscard]] const filter& edge_filter() const;
    [[nodiscard]] const onset_table& onset_table_for(int level) const;

private:
    block spectrum_;
    double error_share_;
    mutable std::once_flag has_filter_;
    mutable filter edge_filter_;
    mutable std::array<std::once_flag, onset_levels> has_table_;
    mutable std::array<std::unique_ptr<const onset_table>, onset_levels> tables_;
};

/// So many taps of a response from `first` on, with zeros where it has none.
template <std::size_t Size>
[[nodiscard]] std::array<sample, Size> taps_from(std::span<const sample> response,
                                                 std::int64_t first)
{
    std::array<sample, Size> taps{};
    for (std::int64_t n = std::max<std::int64_t>(-first, 0);
         n < std::min(std::ssize(taps), std::ssize(response) - first); ++n)
        taps[n] = response[first + n];
    return taps;
}

} // namespace gr::uwbphy::sync
