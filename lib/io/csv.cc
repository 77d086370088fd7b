// Samples as text, as oscilloscopes and spreadsheets save them.
#include "core/text.h"
#include "io/csv_table.h"
#include "io/selection.h"
#include "io/temporary_file.h"
#include "kernels/kernels.h"
#include <gnuradio/uwbphy/core/error.h>

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <filesystem>

namespace gr::uwbphy {
namespace {

/// What a number's last digit is worth.
double last_digit_of(std::string_view cell)
{
    const std::size_t end = std::min(cell.find_first_of("eE"), cell.size());
    const std::size_t decimals = end - std::min(cell.find_first_of(".,"), end - 1) - 1;
    const double exponent = end < cell.size() ? parse_number(cell.substr(end + 1)).value_or(0) : 0;
    return std::pow(10.0, exponent - static_cast<double>(decimals));
}

/// Fits a line to the times, since they are often printed with too few digits for one step.
class time_axis
{
public:
    explicit time_axis(double usual_step) : usual_step_(usual_step) {}

    /// False if it does not follow on from the last.
    bool add(double time, std::string_view cell)
    {
        if (count_ == 0) {
            first_ = time;
        } else {
            const double error = std::abs(time - last_ - usual_step_);
            const bool is_rounded =
                error <= usual_step_ / 2 ||
                error < 0.99 * std::max(last_digit_of(cell), last_digit_of(last_cell_));
            if (time < last_ || !is_rounded)
                return false;
            worst_error_ = std::max(worst_error_, error);
        }
        sum_ += time - first_;
        weighted_sum_ += count_ * (time - first_);
        ++count_;
        last_ = time;
        last_cell_ = cell;
        return true;
    }

    /// 0 if the times do not show it.
    [[nodiscard]] double rate_hz(double unit_s) const
    {
        if (!(last_ > first_))
            return 0;
        const long double step =
            (weighted_sum_ - (count_ - 1) / 2 * sum_) * 12 / (count_ * (count_ * count_ - 1));
        const long double doubt =
            worst_error_ / (last_ - first_) * std::min(1.0L, 10 / std::sqrt(count_));
        return round_rate_hz(static_cast<double>(step) * unit_s, static_cast<double>(doubt) + 1e-9);
    }

private:
    double usual_step_;
    double first_ = 0;
    double last_ = 0;
    std::string last_cell_;
    double worst_error_ = 0;
    long double count_ = 0;
    long double sum_ = 0;
    long double weighted_sum_ = 0;
};

std::optional<chosen_channels> usual_columns(const csv::table& table)
{
    std::optional<std::int64_t> i;
    std::optional<std::int64_t> q;
    for (std::int64_t n = 0; n < std::ssize(table.titles); ++n) {
        const name_meaning meaning = meaning_of(table.titles[n]);
        if (meaning == name_meaning::in_phase)
            i = n;
        else if (meaning == name_meaning::quadrature)
            q = n;
    }
    if (table.is_complex)
        return std::nullopt;
    if (i && q)
        return chosen_channels{*i, q};
    // Beside a time, two columns are as likely an oscilloscope's two channels.
    if (table.titles == std::vector<std::string>(2) && !table.time_column)
        return chosen_channels{0, 1};
    return std::nullopt;
}

/// Turns the rows into floats in a temporary file.
class row_converter
{
public:
    row_converter(const csv::table& table, const recording_hints& hints)
        : table_(table),
          chosen_(
              choose_channels(hints.select, table.titles, !table.is_complex, usual_columns(table))),
          follows_times_(table.time_column && !hints.sample_rate_hz),
          times_(table.usual_time_step)
    {
    }

    void convert(sample_layout& layout)
    {
        constexpr std::size_t piece_values = 1 << 16;
        const temporary_file unpacked;
        line_reader lines{*layout.bytes};
        while (const std::optional<std::string_view> line = lines.next()) {
            if (lines.number() < table_.first_line || csv::holds_nothing(*line))
                continue;
            split_cells(*line, table_.separator, cells_);
            if (lines.was_unended() && !is_whole())
                layout.warnings.emplace_back("the file's last line is not whole, and is left out");
            else
                add_row(lines.number());
            if (values_.size() >= piece_values) {
                unpacked.append(std::as_bytes(std::span{values_}));
                values_.clear();
            }
        }
        unpacked.append(std::as_bytes(std::span{values_}));
        layout.bytes = unpacked.reader();
        layout.info.format = {sample_format::component::f32,
                              std::endian::native == std::endian::big,
                              !chosen_.q && !table_.is_complex};
        if (const double rate_hz = times_.rate_hz(table_.time_unit_s); rate_hz > 0) {
            layout.info.sample_rate_hz = rate_hz;
            layout.info.sample_rate_origin = "the column of times";
        }
        if (empty_cells_ > 0)
            layout.warnings.push_back(
                fmt::format("{} empty cells are read as zero, the first on line {}", empty_cells_,
                            first_empty_line_));
    }

private:
    [[nodiscard]] bool is_whole() const
    {
        return cells_.size() >= table_.columns && csv::cell_value(cells_[table_.columns - 1]);
    }

    [[nodiscard]] std::complex<double> number_in(std::size_t column, std::int64_t line) const
    {
        if (const auto value = csv::cell_value(cells_[column]))
            return *value;
        throw input_error(fmt::format("{} on line {} is not a number; mend or remove that line",
                                      quote(cells_[column]), line));
    }

    void add_value(std::int64_t channel, std::int64_t line)
    {
        const std::size_t column = table_.value_columns[channel];
        const bool is_empty = cells_[column].empty();
        if (is_empty && empty_cells_++ == 0)
            first_empty_line_ = line;
        const std::complex<double> value = is_empty ? 0 : number_in(column, line);
        if (value.imag() != 0 && !table_.is_complex)
            throw input_error(fmt::format("line {} is complex, and the first are not", line));
        const auto push = [&](double part) {
            values_.push_back(
                std::abs(part) < kernels::largest_sample_value ? static_cast<float>(part) : 0);
        };
        push(value.real());
        if (table_.is_complex)
            push(value.imag());
    }

    void add_row(std::int64_t line)
    {
        const auto is_filled = [](std::string_view cell) { return !cell.empty(); };
        if (cells_.size() < table_.columns ||
            (line > table_.first_line && !table_.has_words &&
             std::any_of(cells_.begin() + static_cast<std::ptrdiff_t>(table_.columns), cells_.end(),
                         is_filled)))
            throw input_error(
                fmt::format("line {} has {} cells, and the others {}; mend or remove that line",
                            line, cells_.size(), table_.columns));
        if (const std::size_t column = table_.time_column.value_or(0); follows_times_) {
            const double time = number_in(column, line).real();
            if (!std::isfinite(time) || !times_.add(time, cells_[column]))
                throw input_error(
                    fmt::format("the time jumps to {} on line {}; save one evenly sampled segment, "
                                "or give --sample-rate to pass over the times",
                                quote(cells_[column]), line));
        }
        add_value(chosen_.i, line);
        if (chosen_.q)
            add_value(*chosen_.q, line);
    }

    const csv::table& table_;
    chosen_channels chosen_;
    bool follows_times_;
    time_axis times_;
    cell_list cells_;
    std::vector<float> values_;
    std::int64_t empty_cells_ = 0;
    std::int64_t first_empty_line_ = 0;
};

/// Rohde & Schwarz save the samples as X.Wfm.csv, and their header as X.csv. Either may be named.
std::optional<stated_values> open_with_header_file(sample_layout& layout)
{
    constexpr std::string_view samples_suffix = ".Wfm.csv";
    const std::string named = layout.info.paths.front();
    const std::string stem =
        named.substr(0, named.ends_with(samples_suffix) ? named.size() - samples_suffix.size()
                                                        : named.rfind('.'));
    const std::vector paths{stem + std::string{samples_suffix}, stem + ".csv"};
    std::error_code ignored;
    if ((named != paths[0] && named != paths[1]) ||
        !std::filesystem::is_regular_file(paths[0], ignored) ||
        !std::filesystem::is_regular_file(paths[1], ignored))
        return std::nullopt;
    layout.info.paths = paths;
    layout.bytes = std::make_unique<byte_source>(paths[0]);
    byte_source header{paths[1]};
    return csv::values_in_header(header);
}

} // namespace

void read_csv(sample_layout& layout, const recording_hints& hints)
{
    const std::optional<stated_values> apart = open_with_header_file(layout);
    const csv::table table = csv::survey(*layout.bytes);
    const stated_values stated = apart.value_or(table.stated);
    layout.info.sample_rate_hz = stated.sample_rate_hz.value_or(0);
    layout.info.sample_rate_origin = "the header's " + quote(stated.rate_name);
    layout.info.frequency_hz = stated.frequency_hz;
    layout.info.format_origin = "the file's columns";
    row_converter{table, hints}.convert(layout);
    accept_format_hint(hints, layout);
}

} // namespace gr::uwbphy
