#pragma once

#include "dsp/fft.h"
#include "dsp/vector_ops.h"
#include "kernels/kernels.h"

namespace gr::uwbphy::dsp {

/// Filters short sequences by a real gain in each bin of their spectrum.
class circular_filter
{
public:
    explicit circular_filter(std::size_t bins)
        : forward_(bins), inverse_(bins, fft::direction::inverse)
    {
    }

    [[nodiscard]] std::size_t bins() { return forward_.input().size(); }
    /// Of these samples, with zeros after them. Valid until the next call.
    [[nodiscard]] std::span<const sample> spectrum_of(std::span<const sample> samples)
    {
        return forward_.run(samples);
    }
    /// The first samples of the sequence with this spectrum, times `gains`.
    void from_spectrum(const sample* spectrum, std::span<const float> gains, std::span<sample> out)
    {
        kernels::weigh(spectrum, gains, inverse_.input().data());
        scale(inverse_.run().data(), 1 / static_cast<double>(bins()), out);
    }
    void apply(std::span<const sample> in, std::span<const float> gains, std::span<sample> out)
    {
        from_spectrum(spectrum_of(in).data(), gains, out);
    }

private:
    fft forward_;
    fft inverse_;
};

} // namespace gr::uwbphy::dsp
