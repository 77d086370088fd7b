#include "io/csv_table.h"

#include "core/text.h"
#include "io/selection.h"
#include <gnuradio/uwbphy/core/error.h>

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace gr::uwbphy::csv {
namespace {

constexpr std::size_t surveyed_bytes = 2U << 20U;
constexpr std::size_t surveyed_lines = 20'000;

struct numbered_line {
    std::int64_t number;
    std::string text;
};
using line_span = std::span<const numbered_line>;

/// Without those that have only separators.
std::vector<numbered_line> first_lines(byte_source& bytes)
{
    std::vector<numbered_line> lines;
    line_reader reader{bytes};
    for (std::size_t size = 0; size < surveyed_bytes && lines.size() < surveyed_lines;) {
        const std::optional<std::string_view> line = reader.next();
        if (!line)
            break;
        size += line->size() + 1;
        if (line->find_first_not_of(",;| \t\"") != std::string_view::npos)
            lines.push_back({reader.number(), std::string{*line}});
    }
    return lines;
}

/// The places of the numbers; none if words stand among them and may not.
std::vector<std::size_t> number_columns(std::string_view line, char separator,
                                        bool allows_words = false)
{
    const cell_list cells = cells_of_line(line, separator);
    std::vector<std::size_t> columns;
    for (std::size_t n = 0; n < cells.size(); ++n) {
        if (cell_value(cells[n]))
            columns.push_back(n);
        else if (!cells[n].empty() && !allows_words)
            return {};
    }
    return columns;
}

/// `12,5` may be two integers, but `0,05`, `-0,5` and `1,5e-3` are not.
bool is_one_decimal(const numbered_line& line)
{
    const cell_list cells = cells_of_line(line.text, ',');
    if (cells.size() != 2 || line.text.find_first_not_of("0123456789+-eE,") != std::string::npos ||
        cells[1].size() < 2 || cells[1][0] == '-' || cells[1][0] == '+')
        return false;
    return cells[1][0] == '0' || cells[0] == "-0" ||
           (cells[1].find_first_of("eE") != std::string_view::npos &&
            cells[0].find_first_of("eE") == std::string_view::npos);
}

/// Where each row has a label or a remark too.
std::vector<std::size_t> columns_among_words(line_span last_lines, table& found)
{
    for (const char tried : {';', '\t', '|', ','}) {
        std::vector<std::size_t> columns = number_columns(last_lines.back().text, tried, true);
        if (!columns.empty() &&
            std::all_of(last_lines.begin(), last_lines.end(), [&](const numbered_line& line) {
                return number_columns(line.text, tried, true) == columns;
            })) {
            found.separator = tried;
            found.has_words = true;
            return columns;
        }
    }
    return {};
}

[[noreturn]] void refuse_no_rows(line_span lines)
{
    std::size_t bytes = 0;
    for (const numbered_line& line : lines)
        bytes += line.text.size() + 1;
    const bool is_at_limit = lines.size() >= surveyed_lines || bytes > surveyed_bytes / 2;
    throw input_error(
        fmt::format("it has no rows of numbers{}; give a sample a line",
                    is_at_limit ? " within the 20000 lines and 2 MiB allowed for a header" : ""));
}

/// By the last lines, which are past any header. The very last may be cut, or a summary.
std::vector<std::size_t> find_columns(line_span lines, table& found)
{
    char& separator = found.separator;
    constexpr std::size_t tried_lines = 16;
    std::vector<std::size_t> best;
    for (const char tried : {';', '\t', '|', ',', ' '})
        for (const numbered_line& line : lines.last(std::min(lines.size(), tried_lines)))
            if (std::vector<std::size_t> columns = number_columns(line.text, tried);
                columns.size() > best.size()) {
                best = std::move(columns);
                separator = tried;
            }
    const auto has_point = [](const numbered_line& line) {
        return line.text.find('.') != std::string::npos && !number_columns(line.text, ',').empty();
    };
    if (separator == ',' && best.size() == 2 &&
        std::any_of(lines.begin(), lines.end(), is_one_decimal) &&
        std::none_of(lines.begin(), lines.end(), has_point)) {
        separator = ';';
        best = {0};
    }
    if (best.empty() && lines.size() > tried_lines)
        best = columns_among_words(lines.last(tried_lines), found);
    if (best.empty())
        refuse_no_rows(lines);
    if (best.size() > most_recorded_channels)
        throw input_error(fmt::format("it has {} columns, and {} are allowed; give a sample a line",
                                      best.size(), most_recorded_channels));
    return best;
}

std::string_view cell_at(const cell_list& cells, std::size_t column)
{
    return column < cells.size() ? cells[column] : std::string_view{};
}

/// Names with their values beside them, as in `XInc:,1e-10` or `tInc = 1e-10`.
void read_pairs(std::string_view line, char separator, stated_values& stated)
{
    constexpr std::size_t most_words = 64;
    cell_list words;
    for (const std::string_view cell : cells_of_line(line, separator == ' ' ? '\t' : separator))
        for (const std::string_view word : split(cell, ":="))
            words.push_back(word);
    for (std::size_t n = 0; n + 1 < std::min(words.size(), most_words); ++n) {
        std::string value{words[n + 1]};
        std::replace(value.begin(), value.end(), ',', '.');
        for (const char* unit : {"Sa/s", "S/s", "sps", "Hz", "s"})
            if (const std::optional<double> number = parse_quantity(value, unit)) {
                stated.offer(words[n], *number);
                break;
            }
    }
}

void read_header(line_span lines, char separator, stated_values& stated)
{
    cell_list above;
    for (const numbered_line& line : lines) {
        read_pairs(line.text, separator, stated);
        if (separator != ',') // a file of one column does not show its header's separator
            read_pairs(line.text, ',', stated);
        // Or the value stands under its name, as Rigol's Increment does.
        const cell_list cells = cells_of_line(line.text, separator);
        for (std::size_t n = 1; n < std::min(cells.size(), above.size()); ++n)
            if (const auto value = cell_value(cells[n]); value && above[n] == "Increment")
                stated.offer(above[n], value->real());
        above = cells;
    }
}

/// The row of titles, and the row of units under it, if they are there.
std::pair<cell_list, cell_list> titles_and_units(line_span header, char separator,
                                                 std::span<const std::size_t> columns)
{
    const auto row = [&](std::size_t from_end) {
        if (header.size() < from_end)
            return cell_list{};
        std::string_view text = header[header.size() - from_end].text;
        text.remove_prefix(std::min(text.find_first_not_of("#% "), text.size()));
        const cell_list cells = cells_of_line(text, separator);
        return cells.size() > columns.back() ? cells : cell_list{};
    };
    const cell_list last = row(1);
    const std::string word = lower_case(cell_at(last, columns.back()));
    const bool are_units = word.starts_with("volt") || word == "v" || word == "-" ||
                           (cell_at(last, columns.front()).size() <= 2 &&
                            unit_scale_in(cell_at(last, columns.front()))) ||
                           word.starts_with('(') || word.starts_with('[');
    if (are_units && !row(2).empty() && meaning_of(row(2)[0]) != name_meaning::sample_interval)
        return {row(2), last};
    return {last, {}};
}

/// What a column's first values look like.
struct column_trend {
    bool rises_evenly = false;
    bool counts = false;
    bool is_complex = false;
    double usual_step = 0;
};

column_trend trend_of(std::span<const cell_list> rows, std::size_t column)
{
    constexpr std::size_t least_rows = 8;
    column_trend trend;
    std::vector<double> values;
    for (const cell_list& cells : rows)
        if (const auto value = cell_value(cell_at(cells, column))) {
            trend.is_complex = trend.is_complex || cells[column].ends_with(')') ||
                               cells[column].ends_with('i') || cells[column].ends_with('j');
            if (std::abs(value->real()) < 1e100)
                values.push_back(value->real());
        }
    if (values.size() < 2)
        return trend;
    std::vector<double> steps(values.size() - 1);
    std::transform(values.begin() + 1, values.end(), values.begin(), steps.begin(), std::minus{});
    std::sort(steps.begin(), steps.end());
    const double span = values.back() - values.front();
    const double mean_step = span / static_cast<double>(steps.size());
    // Times with too few digits stand still between their steps.
    trend.usual_step = steps.front() == 0 ? mean_step : steps[steps.size() / 2];
    const double middle = (values[values.size() / 2] - values.front()) / span;
    trend.rises_evenly = values.size() >= least_rows && span > 0 && steps.front() >= 0 &&
                         (std::abs(middle - 0.5) < 0.1 || steps.front() > 0);
    trend.counts = trend.rises_evenly && trend.usual_step == 1;
    return trend;
}

/// `1,234` among numbers such as `567` may be either.
void refuse_thousands_marks(std::span<const cell_list> rows, std::size_t column)
{
    std::string_view marked;
    bool has_hundreds = false;
    for (const cell_list& cells : rows) {
        std::string_view cell = cell_at(cells, column);
        cell.remove_prefix(std::min(cell.find_first_not_of("+-"), cell.size()));
        const std::size_t mark = cell.find_first_of(".,");
        if (mark == std::string_view::npos)
            has_hundreds = has_hundreds || (cell.size() == 3 && parse_number(cell) >= 100);
        else if (mark + 4 == cell.size() && mark <= 3 && cell[0] != '0')
            marked = cell;
        else
            return;
    }
    if (has_hundreds && !marked.empty())
        throw input_error(fmt::format("{} seems to have a mark between its thousands; save the "
                                      "numbers without those",
                                      quote(marked)));
}

/// A first row whose time is damaged must not pass for the titles that stand above it.
bool is_row_under_titles(const cell_list& cells, const cell_list& above,
                         std::span<const std::size_t> columns)
{
    return columns.size() > 1 &&
           meaning_of(cell_at(above, columns.front())) == name_meaning::time &&
           !cell_at(above, columns.front()).ends_with(':') &&
           std::all_of(columns.begin() + 1, columns.end(), [&](std::size_t column) {
               return cell_value(cell_at(cells, column)).has_value();
           });
}

void sort_columns(line_span header, std::span<const cell_list> rows,
                  std::span<const std::size_t> columns, table& found)
{
    const auto [titles, units] = titles_and_units(header, found.separator, columns);
    for (const std::size_t column : columns) {
        const std::string_view title = cell_at(titles, column);
        const column_trend trend = trend_of(rows, column);
        std::optional<double> unit_s = unit_scale_in(cell_at(units, column));
        unit_s = unit_s ? unit_s : unit_scale_in(title);
        const bool is_axis =
            columns.size() > 1 && (trend.rises_evenly || meaning_of(title) == name_meaning::time);
        if (!is_axis) {
            refuse_thousands_marks(rows, column);
            found.value_columns.push_back(column);
            found.titles.emplace_back(title);
            found.is_complex = found.is_complex || trend.is_complex;
        } else if (!found.time_column && (!trend.counts || unit_s.value_or(1) != 1)) {
            found.time_column = column;
            found.time_unit_s = unit_s.value_or(1);
            found.usual_time_step = trend.usual_step;
        }
    }
    if (found.value_columns.empty())
        throw input_error("its columns hold only times or counts; give one of samples too");
}

} // namespace

std::optional<std::complex<double>> cell_value(std::string_view cell)
{
    constexpr std::string_view typeset_minus = "−";
    double plain = 0;
    const char* end = cell.data() + cell.size();
    if (const auto parsed = std::from_chars(cell.data(), end, plain);
        parsed.ec == std::errc{} && parsed.ptr == end)
        return plain;
    std::string text{cell};
    std::replace(text.begin(), text.end(), ',', '.');
    if (text.starts_with(typeset_minus))
        text.replace(0, typeset_minus.size(), "-");
    return parse_complex(text);
}

bool holds_nothing(std::string_view line)
{
    const std::size_t first = line.find_first_not_of(",;| \t\"\x1a");
    if (first == std::string_view::npos)
        return true;
    return without_comment(line.substr(first)).empty();
}

table survey(byte_source& bytes)
{
    constexpr std::size_t side_header_lines = 32; // Tektronix puts it beside the first rows
    const std::vector<numbered_line> all = first_lines(bytes);
    const line_span lines{all};
    table found;
    const std::vector<std::size_t> columns = find_columns(lines, found);
    found.columns = columns.back() + 1;

    // A damaged first row must not pass for a header, so one number is enough.
    std::vector<cell_list> rows;
    cell_list above;
    std::size_t header_lines = 0;
    for (const numbered_line& line : lines) {
        cell_list cells = cells_of_line(line.text, found.separator);
        if (!rows.empty() || cell_value(cell_at(cells, columns.front())) ||
            is_row_under_titles(cells, above, columns)) {
            rows.push_back(std::move(cells));
        } else {
            ++header_lines;
            above = std::move(cells);
        }
    }
    if (rows.empty())
        refuse_no_rows(lines);
    found.first_line = lines[header_lines].number;
    read_header(lines.first(std::min(header_lines + (columns.front() > 1 ? side_header_lines : 0),
                                     lines.size())),
                found.separator, found.stated);
    sort_columns(lines.first(header_lines), rows, columns, found);
    return found;
}

stated_values values_in_header(byte_source& bytes)
{
    stated_values stated;
    read_header(first_lines(bytes), ';', stated);
    return stated;
}

} // namespace gr::uwbphy::csv
