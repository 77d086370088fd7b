#pragma once

#include <string_view>
#include <vector>

/// The lines of tables, as spreadsheets and instruments save them.
namespace gr::uwbphy {

using cell_list = std::vector<std::string_view>;

/// Trimmed, and without their quotes. Runs of spaces count as one separator.
void split_cells(std::string_view line, char separator, cell_list& cells);
[[nodiscard]] cell_list cells_of_line(std::string_view line, char separator);

/// Up to its first `#`. A spreadsheet's errors, such as `#DIV/0!`, are no comments.
[[nodiscard]] std::string_view without_comment(std::string_view line);

} // namespace gr::uwbphy
