#pragma once

#include <optional>
#include <span>
#include <vector>

namespace gr::uwbphy::sync {

/// Looks for sparse pulses on a grid of `spacing` lags, in the powers of whole slots. If there are
/// any, it gives each slot's power at their place.
[[nodiscard]] std::optional<std::vector<float>> find_pulse_train(std::span<const float> powers,
                                                                 std::size_t spacing);

} // namespace gr::uwbphy::sync
