#pragma once

#include "core/random.h"

namespace gr::uwbphy::dsp {

/// Adds white Gaussian noise of the given variance a complex sample. Each sample takes one draw, so
/// any cut gives the same noise.
void add_noise(random_source& random, std::span<sample> samples, double variance);

} // namespace gr::uwbphy::dsp
