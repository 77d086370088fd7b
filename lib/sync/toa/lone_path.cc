#include "sync/toa/lone_path.h"

#include "core/units.h"
#include "dsp/vector_ops.h"

#include <algorithm>

namespace gr::uwbphy::sync {

lone_path::lone_path(const path_model& model, const path_model::block& taps,
                     const path_model::block& spectrum, double near_tap)
    : tap(near_tap)
{
    constexpr std::int64_t bins = path_model::bins;
    constexpr int rounds = 3; // each squares the error
    for (int round = 0; round < rounds; ++round) {
        // The matched filter's output, and its first two derivatives over j and −1.
        std::complex<double> output;
        std::complex<double> slope;
        std::complex<double> bend;
        const std::complex<double> step = std::polar(1.0, two_pi * tap / bins);
        std::complex<double> turn = std::polar(1.0, -two_pi * tap / 2);
        for (std::int64_t bin = -bins / 2; bin < bins / 2; ++bin) {
            const double rad_per_tap = two_pi * static_cast<double>(bin) / bins;
            const std::complex<double> term = kernels::product<double>(
                kernels::product(spectrum[bin & (bins - 1)],
                                 std::conj(model.spectrum()[bin & (bins - 1)])),
                turn);
            output += term;
            slope += rad_per_tap * term;
            bend += square(rad_per_tap) * term;
            turn = kernels::product(turn, step);
        }
        squared_bandwidth = (bend / output).real() - std::norm(slope / output);
        if (!(squared_bandwidth > 0))
            return;
        tap -= std::clamp((slope / output).imag() / squared_bandwidth, -0.5, 0.5);
    }
    const path_model::block response = model.response_at(tap);
    const sample amplitude = dsp::correlate(taps.data(), response);
    path_model::block left = taps;
    kernels::add_scaled(response.data(), -amplitude, left);
    energy = std::norm(amplitude);
    left_energy = dsp::energy(left);
    left_near_energy =
        dsp::energy(std::span{left}.subspan(std::llround(near_tap) - near_taps / 2, near_taps));
}

} // namespace gr::uwbphy::sync
