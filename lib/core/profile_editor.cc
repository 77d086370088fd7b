// Changes a profile file as text, since a JSON library would drop its comments and its layout.
#include "core/small_file.h"
#include "core/text.h"
#include <gnuradio/uwbphy/core/options.h>
#include <gnuradio/uwbphy/core/profiles.h>

#include <nlohmann/json.hpp>

#include <filesystem>

namespace gr::uwbphy {
namespace {

/// A view of each key and each value in turn, in text that the JSON library has read as an object.
/// That library overlooks what follows a zero byte, and nested values under a key that comes again.
/// Both are refused here.
std::vector<std::string_view> keys_and_values(std::string_view text)
{
    constexpr std::string_view between = " \t\r\n}:,\xef\xbb\xbf";
    if (text.find('\0') != std::string_view::npos)
        throw input_error("it has a zero byte; save it again as text");
    std::vector<std::string_view> found;
    for (std::size_t at = text.find_first_not_of(between); at < text.size();
         at = text.find_first_not_of(between, at)) {
        const std::string_view rest = text.substr(at);
        std::size_t size = 1;
        if (rest.starts_with("//")) {
            size = std::min(rest.find_first_of("\r\n"), rest.size());
        } else if (rest.starts_with("/*")) {
            size = rest.find("*/", 2) + 2;
        } else if (rest.starts_with('"')) {
            while (rest.at(size) != '"')
                size += rest[size] == '\\' ? 2 : 1;
            found.push_back(rest.substr(0, ++size));
        } else if (rest.starts_with('{') || rest.starts_with('[')) {
            if (!found.empty())
                refuse("{} comes twice; give it once",
                       quote(found.back().substr(1, found.back().size() - 2)));
        } else {
            size = std::min(rest.find_first_of(between), rest.find('/'));
            found.push_back(rest.substr(0, size));
        }
        at += size;
    }
    return found;
}

bool names_option(std::string_view json_key, const option& row)
{
    const std::string word = lower_case(trim(nlohmann::json::parse(json_key).get<std::string>()));
    return word != "about" && word != "format" && find_option(word).name == row.name;
}

std::string json_value(const option& row, const std::string& value)
{
    if (value.empty())
        return "null";
    const bool is_bare = row.type == option_type::number || row.type == option_type::integer ||
                         row.type == option_type::flag;
    return is_bare ? row.canonical(value)
                   : nlohmann::json(row.canonical(value))
                         .dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

void set_entry(std::string& text, const option& row, const std::string& value)
{
    const std::string before = text;
    const std::vector<std::string_view> parts = keys_and_values(before);
    const auto place_of = [&](std::string_view part) { return part.data() - before.data(); };
    bool is_there = false;
    // From the end, so that the places still to be changed do not move.
    for (std::size_t n = parts.size(); n >= 2; n -= 2) {
        if (names_option(parts[n - 2], row)) {
            text.replace(place_of(parts[n - 1]), parts[n - 1].size(), json_value(row, value));
            is_there = true;
        }
    }
    if (is_there || value.empty())
        return;
    const std::string entry = fmt::format("\"{}\": {}", row.name, json_value(row, value));
    // It goes before the last entry, whose line may end in a comment of its own.
    if (parts.empty())
        text = fmt::format("{{\n  {}\n}}\n", entry);
    else
        text.insert(place_of(parts[parts.size() - 2]), entry + ",\n  ");
}

} // namespace

std::string edited_profile(const std::string& path, const option_values& changes)
{
    // As a path, lest it be taken for a built-in profile's name.
    static_cast<void>(load_profile(std::filesystem::absolute(path)));
    std::string text = read_text_file(path, largest_profile_bytes);
    naming_file(path, [&] {
        for (const auto& [name, value] : changes)
            set_entry(text, find_option(name), value);
    });
    return text;
}

} // namespace gr::uwbphy
