#include "core/cells.h"

#include "core/text.h"

#include <algorithm>

namespace gr::uwbphy {

void split_cells(std::string_view line, char separator, cell_list& cells)
{
    cells.clear();
    bool is_quoted = false;
    std::size_t start = 0;
    for (std::size_t at = 0; at <= line.size(); ++at) {
        if (at < line.size() && line[at] == '"')
            is_quoted = !is_quoted;
        if (at < line.size() && (line[at] != separator || is_quoted))
            continue;
        std::string_view cell = trim(line.substr(start, at - start));
        if (cell.size() > 1 && cell.front() == '"' && cell.back() == '"')
            cell = trim(cell.substr(1, cell.size() - 2));
        if (separator != ' ' || !cell.empty())
            cells.push_back(cell);
        start = at + 1;
    }
}

cell_list cells_of_line(std::string_view line, char separator)
{
    cell_list cells;
    split_cells(line, separator, cells);
    return cells;
}

std::string_view without_comment(std::string_view line)
{
    constexpr std::size_t none = std::string_view::npos;
    for (std::size_t mark = line.find('#'); mark != none; mark = line.find('#', mark + 1)) {
        const std::string_view rest = line.substr(mark);
        const std::string_view word = rest.substr(0, rest.find_first_of(",;| \t\"\r"));
        // Their names are translated, but stay in capitals and keep these marks.
        const bool is_error = (word.find_first_of("!?/") != none || word == "#NV") &&
                              std::none_of(word.begin(), word.end(), [](char letter) {
                                  return letter >= 'a' && letter <= 'z';
                              });
        if (!is_error)
            return line.substr(0, mark);
    }
    return line;
}

} // namespace gr::uwbphy
