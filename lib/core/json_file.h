#pragma once

#include <nlohmann/json_fwd.hpp>

#include <cstddef>
#include <functional>
#include <string>

namespace gr::uwbphy {

/// Takes an item of the list that the top object has under `key`.
using json_item_sink = std::function<void(const std::string& key, const nlohmann::json& item)>;

/// The JSON object in a text; comments are allowed. With a `sink`, the object's lists stay empty,
/// so that they may be long. Throws input_error, with the `name` and the line of a fault, and for
/// over 64 levels of nesting or a million values held at once.
[[nodiscard]] nlohmann::json parse_json_object(const std::string& text, const std::string& name,
                                               const json_item_sink& sink = {});

/// The same from a file.
[[nodiscard]] nlohmann::json read_json_object(const std::string& path, std::size_t limit_bytes,
                                              const json_item_sink& sink = {});

} // namespace gr::uwbphy
