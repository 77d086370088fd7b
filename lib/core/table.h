#pragma once

#include "core/cell_numbers.h"
#include "core/small_file.h"

#include <complex>
#include <fstream>
#include <optional>
#include <vector>

/// Tables in text files, as spreadsheets and instruments save them.
namespace gr::uwbphy {

using cell_list = std::vector<std::string_view>;

/// The cells are trimmed and lose their quotes. With spaces as separators, a run counts as one.
[[nodiscard]] cell_list cells_of_line(std::string_view line, char separator);
/// Empty past the last one.
template <typename Text>
[[nodiscard]] std::string_view cell_at(const std::vector<Text>& cells, std::size_t column)
{
    return column < cells.size() ? std::string_view{cells[column]} : std::string_view{};
}
/// The line up to its first `#`. A spreadsheet's errors, such as `#DIV/0!`, are no comments.
[[nodiscard]] std::string_view without_comment(std::string_view line);

/// A title's letters and digits in lower case, without its unit: `polltx` for `Poll TX (ns)`.
[[nodiscard]] std::string title_key(std::string_view title);
/// 1e-9 for `Time (ns)` or `t_ns`, and 1e6 for `fs [MHz]`.
[[nodiscard]] std::optional<double> unit_scale_in(std::string_view title);

struct table_kind {
    /// Without a limit, the file is streamed and may have any number of lines.
    std::optional<std::size_t> largest_bytes = {};
    bool (*is_value)(std::string_view cell) = is_number;
    /// For a table that is known by its titles, not by its values: how many titles a line has that
    /// the reader knows, or 0 if that line is not the row of titles.
    std::size_t (*count_titles)(const cell_list& cells) = nullptr;
};

/// Reads a table row by row. It finds the separator, the header, the titles, their units and the
/// decimal mark from the first 2 MiB. Empty rows and comments are skipped. Whatever reads the file
/// or a number throws input_error.
class table
{
public:
    table(std::string path, const table_kind& kind);

    [[nodiscard]] char separator() const { return separator_; }
    /// The lines above the rows; all that were surveyed, if no row was found.
    [[nodiscard]] const cell_list& header() const { return header_; }
    /// The places of the values in a row, unless the table is known by its titles.
    [[nodiscard]] const std::vector<std::size_t>& value_columns() const { return columns_; }
    [[nodiscard]] const std::vector<cell_list>& surveyed_rows() const { return rows_; }
    /// A unit from a row of units is added to its title, in brackets.
    [[nodiscard]] const std::vector<std::string>& titles() const { return titles_; }
    [[nodiscard]] std::string_view title(std::size_t n) const { return cell_at(titles_, n); }

    /// False at the end. The row's cells, without empty ones at its end, last until the next call.
    [[nodiscard]] bool next_row();
    [[nodiscard]] const cell_list& cells() const { return cells_; }
    [[nodiscard]] std::string_view cell(std::size_t n) const { return cell_at(cells_, n); }
    [[nodiscard]] std::size_t written_cells() const { return written_cells_; }
    [[nodiscard]] std::string_view line() const { return line_; }
    [[nodiscard]] std::int64_t line_number() const { return line_number_; }
    /// Whether the row ran into the end of the file.
    [[nodiscard]] bool is_unended() const { return start_ > text_.size(); }

    /// Nothing if the cell is no number. `1,234` may mean two things, and is refused unless the
    /// table's other numbers show which.
    [[nodiscard]] std::optional<std::complex<double>> number(std::string_view cell) const;

private:
    bool read_more();
    bool next_line();
    std::size_t find_titles(const cell_list& lines);
    std::size_t find_values(const cell_list& lines);
    void find_columns(const cell_list& lines);
    void take_titles_above(std::string_view second_last, std::string_view last,
                           std::string_view comment);
    void take_titles(const cell_list& titles, const cell_list& units);
    void find_decimal_mark();

    std::string path_;
    table_kind kind_;
    std::ifstream file_;
    text_decoder decoder_;
    std::string text_; ///< what has been decoded; the next line begins at `start_`
    std::size_t start_ = 0;
    std::string_view line_;
    std::int64_t line_number_ = 0;
    cell_list cells_;
    std::size_t written_cells_ = 0;

    std::string surveyed_; ///< `header_` and `rows_` point into it
    cell_list header_;
    std::vector<cell_list> rows_;
    std::vector<std::size_t> columns_;
    std::vector<std::string> titles_;
    char separator_ = ',';
    std::optional<char> decimal_mark_; ///< if the numbers show it
    std::string_view trusted_marks_;   ///< else, those that are taken as decimal in `1,234`
};

} // namespace gr::uwbphy
