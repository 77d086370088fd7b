#pragma once

#include <cstdint>

/// Those of docs/limits.md that several inputs share.
namespace gr::uwbphy {

/// It keeps a time's nanoseconds within 63 bits.
inline constexpr std::int64_t latest_s = 9'000'000'000;
inline constexpr double highest_sample_rate_hz = 1e13;

} // namespace gr::uwbphy
