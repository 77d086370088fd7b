#pragma once

#include <gnuradio/uwbphy/core/samples.h>

#include <memory>

struct fftwf_plan_s;

namespace gr::uwbphy::dsp {

/// An FFTW transform of one size, with its buffers. Neither direction scales.
class fft
{
public:
    enum class direction { forward, inverse };

    explicit fft(std::size_t size, direction way = direction::forward);

    /// Zeros at first; run() leaves it as it is.
    [[nodiscard]] std::span<sample> input() { return {buffers_.get(), size_}; }
    /// The result stays valid until the next run.
    std::span<const sample> run();
    /// The same of these samples, with zeros after them.
    std::span<const sample> run(std::span<const sample> samples);
    /// Puts the result there instead. It must be aligned, as a volk::vector is.
    void run_into(sample* result);

private:
    struct release {
        void operator()(sample* buffers) const;
        void operator()(fftwf_plan_s* plan) const;
    };

    std::size_t size_;
    std::unique_ptr<sample, release> buffers_;
    std::unique_ptr<fftwf_plan_s, release> plan_;
};

} // namespace gr::uwbphy::dsp
