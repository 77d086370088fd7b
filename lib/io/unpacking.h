#pragma once

#include "io/temporary_file.h"

#include <nlohmann/json_fwd.hpp>

#include <algorithm>
#include <cstdint>

/// Archives, MATLAB files and the headers of GNU Radio's File Meta Sink are unpacked by a program
/// of its own, so that no other run waits for their libraries to load, and so that a damaged file
/// cannot crash or exhaust the caller.
///
/// It is called as `uwbphy-unpack archive|mat|meta PATH NAME`, appends what it unpacks to the
/// descriptor below, and prints one JSON object: `refusal`, `failure`, or where things lie.
namespace gr::uwbphy::unpacking {

inline constexpr int unpacked_descriptor = 3;

/// Runs that program, and returns what it prints. Throws input_error or io_error.
nlohmann::json unpack_into(const temporary_file& unpacked, const char* kind,
                           const std::string& path, const std::string& name);

/// What a compressed file may grow to.
inline constexpr std::int64_t most_growth = 200;
[[nodiscard]] constexpr std::int64_t most_unpacked_bytes(std::int64_t file_bytes,
                                                         std::int64_t always_allowed_bytes)
{
    return std::max(std::min(file_bytes, std::int64_t{1} << 50) * most_growth,
                    always_allowed_bytes);
}

} // namespace gr::uwbphy::unpacking
