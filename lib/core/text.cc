#include "core/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace gr::uwbphy {

std::string_view trim(std::string_view text)
{
    constexpr std::string_view blanks = " \t\r\n";
    const std::size_t first = text.find_first_not_of(blanks);
    if (first == std::string_view::npos)
        return {};
    return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::string lower_case(std::string_view text)
{
    std::string lowered{text};
    for (char& letter : lowered)
        if (letter >= 'A' && letter <= 'Z')
            letter = static_cast<char>(letter - 'A' + 'a');
    return lowered;
}

std::vector<std::string_view> split(std::string_view text, std::string_view separators)
{
    std::vector<std::string_view> pieces;
    for (std::size_t start = 0; start < text.size();) {
        const std::size_t end = std::min(text.find_first_of(separators, start), text.size());
        if (end > start)
            pieces.push_back(text.substr(start, end - start));
        start = end + 1;
    }
    return pieces;
}

std::string quote(std::string_view text)
{
    constexpr std::size_t longest = 200;
    std::string shown = "'";
    for (const char letter : text.substr(0, longest)) {
        const auto code = static_cast<unsigned char>(letter);
        if (code < 0x20 || code == 0x7f)
            shown += fmt::format("\\x{:02x}", code);
        else
            shown += letter;
    }
    return shown + (text.size() > longest ? "...'" : "'");
}

std::optional<double> parse_number(std::string_view text)
{
    text = trim(text);
    if (text.starts_with('+') && !text.starts_with("+-"))
        text.remove_prefix(1);
    double value = 0;
    const char* end = text.data() + text.size();
    const auto parsed = std::from_chars(text.data(), end, value);
    if (parsed.ec != std::errc{} || parsed.ptr != end || !std::isfinite(value))
        return std::nullopt;
    return value;
}

std::optional<double> parse_quantity(std::string_view text, std::string_view unit)
{
    text = trim(text);
    if (!unit.empty() && lower_case(text).ends_with(lower_case(unit)))
        text = trim(text.substr(0, text.size() - unit.size()));
    if (const auto plain = parse_number(text))
        return plain;

    // As an exponent, the prefix gives the very same double as the plain spelling does.
    constexpr std::array<std::pair<std::string_view, std::string_view>, 8> prefixes{{{"G", "e9"},
                                                                                     {"M", "e6"},
                                                                                     {"k", "e3"},
                                                                                     {"K", "e3"},
                                                                                     {"m", "e-3"},
                                                                                     {"u", "e-6"},
                                                                                     {"µ", "e-6"},
                                                                                     {"n", "e-9"}}};
    for (const auto& [prefix, exponent] : prefixes)
        if (text.ends_with(prefix))
            return parse_number(
                fmt::format("{}{}", trim(text.substr(0, text.size() - prefix.size())), exponent));
    return std::nullopt;
}

std::string to_hex(std::span<const std::uint8_t> data)
{
    constexpr std::string_view digits = "0123456789abcdef";
    std::string hex;
    hex.reserve(2 * data.size());
    for (const std::uint8_t octet : data) {
        hex += digits[octet >> 4U];
        hex += digits[octet & 15U];
    }
    return hex;
}

} // namespace gr::uwbphy
