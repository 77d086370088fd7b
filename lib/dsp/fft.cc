#include "dsp/fft.h"

#include "dsp/vector_ops.h"

#include <fftw3.h>

#include <algorithm>
#include <new>

namespace gr::uwbphy::dsp {

fft::fft(std::size_t size, direction way)
    : size_(size), buffers_(static_cast<sample*>(fftwf_malloc(2 * size * sizeof(sample))))
{
    if (!buffers_)
        throw std::bad_alloc{};
    fftwf_make_planner_thread_safe(); // other threads, and gr-fft, plan too
    auto* buffers = reinterpret_cast<fftwf_complex*>(buffers_.get());
    // A measured plan could differ from run to run, and its rounding with it.
    plan_.reset(fftwf_plan_dft_1d(static_cast<int>(size), buffers, buffers + size,
                                  way == direction::forward ? FFTW_FORWARD : FFTW_BACKWARD,
                                  FFTW_ESTIMATE));
    std::fill_n(buffers_.get(), size, sample{});
}

std::span<const sample> fft::run()
{
    fftwf_execute(plan_.get());
    return {buffers_.get() + size_, size_};
}

std::span<const sample> fft::run(std::span<const sample> samples)
{
    zero({std::copy(samples.begin(), samples.end(), input().begin()), input().end()});
    return run();
}

void fft::run_into(sample* result)
{
    fftwf_execute_dft(plan_.get(), reinterpret_cast<fftwf_complex*>(buffers_.get()),
                      reinterpret_cast<fftwf_complex*>(result));
}

void fft::release::operator()(sample* buffers) const { fftwf_free(buffers); }
void fft::release::operator()(fftwf_plan_s* plan) const { fftwf_destroy_plan(plan); }

} // namespace gr::uwbphy::dsp
