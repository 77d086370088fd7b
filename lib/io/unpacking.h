#pragma once

#include <algorithm>
#include <cstdint>

/// Archives and MATLAB files are unpacked by a program of its own, so that no other run waits for
/// their libraries to load, and so that a damaged file cannot crash or exhaust the caller.
///
/// It is called as `uwbphy-unpack archive|mat PATH NAME`, appends what it unpacks to the
/// descriptor below, and prints one JSON object: `refusal`, `failure`, or where things lie.
namespace gr::uwbphy::unpacking {

inline constexpr int unpacked_descriptor = 3;

/// What a compressed file may grow to.
inline constexpr std::int64_t most_growth = 200;
[[nodiscard]] constexpr std::int64_t most_unpacked_bytes(std::int64_t file_bytes,
                                                         std::int64_t always_allowed_bytes)
{
    return std::max(std::min(file_bytes, std::int64_t{1} << 50) * most_growth,
                    always_allowed_bytes);
}

} // namespace gr::uwbphy::unpacking
