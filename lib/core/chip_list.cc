#include "core/chip_list.h"

#include "core/small_file.h"
#include "core/text.h"

#include <gnuradio/uwbphy/core/error.h>

#include <fmt/core.h>

#include <filesystem>

namespace gr::uwbphy {

std::vector<std::int8_t> parse_chips(std::string_view text)
{
    std::vector<std::int8_t> chips;
    for (const std::string_view line : lines_of(text)) {
        for (const std::string_view cell : split(line.substr(0, line.find('#')), ",; \t[]\"")) {
            const std::optional<double> number = parse_number(cell);
            if (cell.find_first_not_of("+-0") == std::string_view::npos) {
                for (const char sign : cell)
                    chips.push_back(static_cast<std::int8_t>(
                        static_cast<int>(std::string_view{"-0+"}.find(sign)) - 1));
            } else if (number && (*number == 0 || std::abs(*number) == 1)) {
                chips.push_back(static_cast<std::int8_t>(*number));
            } else if (chips.empty()) {
                break; // a title
            } else {
                throw input_error(
                    fmt::format("{} on line {} is no chip; give +, - and 0, or 1, -1 and 0",
                                quote(cell), line_number(text, line)));
            }
        }
    }
    return chips;
}

std::vector<std::int8_t> load_chips(const std::string& text_or_path)
{
    constexpr std::size_t largest_bytes = 1U << 16U;
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(text_or_path, ignored))
        if (std::vector<std::int8_t> chips = parse_chips(text_or_path); !chips.empty())
            return chips;
    return parse_chips(read_text_file(text_or_path, largest_bytes));
}

} // namespace gr::uwbphy
