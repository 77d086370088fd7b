#include "core/json_file.h"

#include "core/small_file.h"
#include "core/text.h"
#include <gnuradio/uwbphy/core/error.h>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>

namespace gr::uwbphy {

nlohmann::json read_json_object(const std::string& path, std::size_t limit_bytes)
{
    using nlohmann::json;
    const std::string text = read_text_file(path, limit_bytes);
    json document;
    try {
        document = json::parse(text, nullptr, /*allow_exceptions=*/true, /*ignore_comments=*/true);
    } catch (const json::parse_error& error) {
        const std::string_view before = std::string_view{text}.substr(0, error.byte - 1);
        throw input_error(fmt::format("{} is not valid JSON in UTF-8; look at line {}", quote(path),
                                      1 + std::count(before.begin(), before.end(), '\n')));
    } catch (const json::out_of_range&) {
        throw input_error(fmt::format("{} holds a number that is too large", quote(path)));
    }
    if (!document.is_object())
        throw input_error(fmt::format("{} must hold one JSON object, in braces", quote(path)));
    return document;
}

} // namespace gr::uwbphy
