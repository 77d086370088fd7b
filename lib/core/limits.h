#pragma once

#include <cstdint>

/// The limits that several inputs share.
namespace gr::uwbphy {

/// It keeps a time's nanoseconds within 63 bits.
inline constexpr std::int64_t latest_s = 9'000'000'000;
inline constexpr double highest_sample_rate_hz = 1e13;
inline constexpr int longest_sts_gap = 127; ///< in units of 4 chips

} // namespace gr::uwbphy
