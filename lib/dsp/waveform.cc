#include "dsp/waveform.h"

#include "core/cells.h"
#include "core/small_file.h"
#include "core/text.h"
#include "dsp/conversion.h"
#include "kernels/kernels.h"
#include <gnuradio/uwbphy/core/error.h>

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace gr::uwbphy::dsp {
namespace {

constexpr std::size_t largest_waveform_bytes = 32U << 20U;

std::optional<sample> parse_sample(std::string_view text)
{
    const std::optional<std::complex<double>> value = parse_complex(text);
    if (!value || std::abs(*value) >= kernels::largest_sample_value)
        return std::nullopt;
    return sample{*value};
}

/// Nothing unless every cell is a number.
std::optional<std::vector<sample>> parse_cells(std::string_view text, std::string_view separators)
{
    std::vector<sample> values;
    for (const std::string_view cell : split(text, separators)) {
        const auto value = parse_sample(cell);
        if (!value)
            return std::nullopt;
        values.push_back(*value);
    }
    return values;
}

constexpr std::string_view cell_separators = ",;| \t\"";

std::optional<std::vector<sample>> parse_row(std::string_view line)
{
    std::string row{without_comment(line)};
    // Where something else parts the columns, a comma is a decimal mark.
    if (row.find('.') == std::string::npos && row.find_first_of(";\t") != std::string::npos)
        std::replace(row.begin(), row.end(), ',', '.');
    return parse_cells(row, cell_separators);
}

/// A damaged first sample must not pass for a title.
bool is_title(std::string_view line)
{
    const std::vector<std::string_view> cells = split(without_comment(line), ",;|\t\"");
    const auto is_value = [](std::string_view cell) {
        const std::string word = lower_case(trim(cell));
        return parse_sample(word) || word == "nan" || word == "inf" || word == "n/a" ||
               word.find_first_of("0123456789+-.#") == 0;
    };
    return std::none_of(cells.begin(), cells.end(), is_value);
}

bool names_q_first(std::string_view title)
{
    const std::vector<std::string_view> words = split(title, cell_separators);
    const std::string first = words.empty() ? "" : lower_case(words.front());
    return first == "q" || first == "im" || first.starts_with("imag");
}

std::vector<sample> read_text_waveform(const std::string& path)
{
    const std::string text = read_table_file(path, largest_waveform_bytes);
    std::vector<std::vector<sample>> rows;
    std::size_t i_column = 0;
    for (const std::string_view line : lines_of(text)) {
        const auto refuse = [&](std::string_view reason) {
            return input_error(fmt::format("line {} of {} {}: {}; give a value, or I and Q, a line",
                                           line_number(text, line), quote(path), reason,
                                           quote(trim(line))));
        };
        const auto row = parse_row(line);
        if (!row && (!rows.empty() || !is_title(line)))
            throw refuse("is not a sample");
        if (!row)
            i_column = names_q_first(line) ? 1 : 0;
        if (!row || row->empty())
            continue;
        if (!rows.empty() && (row->size() != rows[0].size() || row->size() > 2))
            throw refuse(
                fmt::format("has {} columns, and the first row {}", row->size(), rows[0].size()));
        rows.push_back(*row);
    }
    if (rows.size() == 1 && rows[0].size() != 2)
        return rows[0];
    std::vector<sample> samples;
    samples.reserve(rows.size());
    for (const auto& row : rows)
        samples.push_back(row.size() == 2 ? row[i_column] + row[1 - i_column] * sample{0, 1}
                                          : row[0]);
    return samples;
}

std::vector<sample> read_raw_waveform(const std::string& path, sample_format format)
{
    const std::string bytes = read_small_file(path, largest_waveform_bytes);
    const sample_view stored{format, std::as_bytes(std::span{bytes})};
    std::vector<sample> samples(stored.size());
    to_floats(stored, samples.data());
    return samples;
}

} // namespace

std::vector<sample> load_waveform(const std::string& list_or_path)
{
    std::vector<sample> samples;
    if (const auto listed = parse_cells(list_or_path, ", "))
        samples = *listed;
    else if (const auto format = sample_format::of_path(list_or_path))
        samples = read_raw_waveform(list_or_path, *format);
    else
        samples = read_text_waveform(list_or_path);
    if (std::all_of(samples.begin(), samples.end(), [](sample value) { return value == sample{}; }))
        throw input_error(fmt::format("{} holds no samples but zeros; give a value, or I and Q, "
                                      "a line, or a raw file such as taps.cf32",
                                      quote(list_or_path)));
    return samples;
}

} // namespace gr::uwbphy::dsp
