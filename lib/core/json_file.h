#pragma once

#include <nlohmann/json_fwd.hpp>

#include <cstddef>
#include <string>

namespace gr::uwbphy {

/// The JSON object in a file; comments are allowed. Throws input_error, with the line of a fault.
[[nodiscard]] nlohmann::json read_json_object(const std::string& path, std::size_t limit_bytes);

} // namespace gr::uwbphy
