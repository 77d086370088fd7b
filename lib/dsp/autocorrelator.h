#pragma once

#include "dsp/fft.h"

#include <volk/volk_alloc.hh>

#include <cstdint>

namespace gr::uwbphy::dsp {

/// The circular autocorrelation of a fixed, even number of samples, from three FFTs of half that
/// size. Those stay in the first cache longer, and only the lags that are asked for are unpacked.
class autocorrelator
{
public:
    explicit autocorrelator(std::size_t size);

    /// Of the samples times `scale`, which must keep their fourth powers within a float.
    void run(std::span<const sample> samples, float scale);
    /// Σ x[n + lag] conj(x[n]), times the size, for a lag below that.
    [[nodiscard]] sample at(std::int64_t lag) const
    {
        const std::int64_t half = std::ssize(packed_);
        const std::int64_t bin = lag < half ? lag : lag - half;
        const sample& own = packed_[bin];
        const sample& mirror = packed_[bin == 0 ? 0 : half - bin];
        const sample& turn = twiddles_[bin];
        const float sign = lag < half ? 0.5F : -0.5F;
        const float odd_real = sign * (own.imag() + mirror.imag());
        const float odd_imaginary = sign * (mirror.real() - own.real());
        // A forward transform of the powers gives the conjugate.
        return {0.5F * (own.real() + mirror.real()) + odd_real * turn.real() -
                    odd_imaginary * turn.imag(),
                0.5F * (mirror.imag() - own.imag()) - odd_real * turn.imag() -
                    odd_imaginary * turn.real()};
    }
    /// The mean power of the lags that are at least so far from 0 and from half the size.
    [[nodiscard]] double mean_power(std::int64_t margin_lags) const;

private:
    fft transform_;
    volk::vector<sample> twiddles_;
    volk::vector<float> powers_;     ///< of the even bins, then of the odd ones
    std::span<const sample> packed_; ///< the transform of even + j odd
};

} // namespace gr::uwbphy::dsp
