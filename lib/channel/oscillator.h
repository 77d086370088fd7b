#pragma once

#include "channel/impairments.h"
#include "channel/source.h"

namespace gr::uwbphy::channel {

/// Moves samples up in frequency. `first` is the index of the first; index 0 keeps its phase.
void shift_frequency(std::span<sample> samples, std::int64_t first, double cycles_per_sample);

/// Turns a part of a frame by pull · exp(−t / pull time) + π · drift · t², where t counts from the
/// frame's start. `first` is the index of the first sample within the frame.
void apply_transient(const carrier_transient& transient, double sample_rate_hz, std::int64_t first,
                     std::span<sample> samples);

/// Complex Gaussian noise of unit variance, whose spectrum is flat up to `corner_hz` and then falls
/// by 20 dB a decade: a first-order Gauss-Markov process.
[[nodiscard]] std::unique_ptr<source> make_wander(double corner_hz, double sample_rate_hz,
                                                  std::uint64_t seed);

/// exp(j φ), where φ has that spectrum and the density of `wanted.phase_noise`, as behind a
/// first-order PLL. Null without phase noise.
[[nodiscard]] std::unique_ptr<source> make_phase_noise(const impairments& wanted);

} // namespace gr::uwbphy::channel
