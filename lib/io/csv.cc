// Samples as text, as oscilloscopes, analysers and spreadsheets save them.
#include "core/table.h"
#include "core/text.h"
#include "io/selection.h"
#include "io/stated_values.h"
#include "io/temporary_file.h"
#include "kernels/kernels.h"
#include <gnuradio/uwbphy/core/error.h>

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <filesystem>

namespace gr::uwbphy {
namespace {

/// Names with their values beside them, as in `XInc:,1e-10`, `tInc = 1e-10` or `fs;2,5;GS/s`.
void read_pairs(const cell_list& cells, stated_values& stated)
{
    constexpr std::size_t most_words = 64;
    std::vector<std::string> words;
    for (const std::string_view cell : cells)
        for (const std::string_view part : split(cell, ";|:=\""))
            for (const std::string_view word : // a comma within a number parts nothing
                 is_number(split(part, " ").empty() ? "" : split(part, " ")[0]) ? cell_list{part}
                                                                                : split(part, ","))
                if (!trim(word).empty())
                    words.emplace_back(trim(word));
    words.resize(std::min(words.size(), most_words) + 2);
    for (std::size_t n = 0; n + 2 < words.size(); ++n) {
        const bool has_unit = title_key(words[n + 2]).size() <= 4 && unit_scale_in(words[n + 2]);
        stated.offer(words[n], has_unit ? words[n + 1] + ' ' + words[n + 2] : words[n + 1]);
    }
}

void read_header(const table& file, stated_values& stated)
{
    constexpr std::size_t side_header_rows = 32; // Tektronix puts it beside the first rows
    const std::vector<std::size_t>& columns = file.value_columns();
    // A file of one column does not show what parts its header's cells.
    const char separator = file.separator() == ',' && columns.size() > 1 ? ',' : '\t';
    for (const std::string_view line : file.header())
        read_pairs(cells_of_line(line, separator), stated);
    const std::span rows{file.surveyed_rows()};
    for (const cell_list& cells : rows.first(std::min(rows.size(), side_header_rows)))
        if (!cells.empty() && !is_number(cells[0]))
            read_pairs(cells, stated);
    for (const std::string_view title : file.titles()) // Rigol puts the value among the units
        if (const cell_list parts = split(title, "()");
            parts.size() > 1 && parts[0] == "Increment ")
            stated.offer(parts[0], parts[1]);
}

/// The columns of a table, by what they hold.
struct column_roles {
    std::vector<std::size_t> values; ///< the first of each channel
    std::vector<std::string> titles; ///< of those; they may be empty
    bool is_complex = false;         ///< each cell by itself
    std::optional<std::size_t> time;
    double usual_time_step = 0;

    /// A column that is titled as a time, or that rises steadily, holds no samples.
    void add(const table& file, std::size_t column)
    {
        constexpr std::size_t least_rows = 8;
        std::vector<double> seen;
        for (const cell_list& cells : file.surveyed_rows())
            if (const auto value = file.number(column < cells.size() ? cells[column] : "")) {
                is_complex =
                    is_complex || cells[column].find_last_of("ij)") + 1 == cells[column].size();
                if (std::abs(value->real()) < 1e100)
                    seen.push_back(value->real());
            }
        seen.resize(std::max<std::size_t>(seen.size(), 2));
        std::vector<double> steps(seen.size() - 1);
        std::transform(seen.begin() + 1, seen.end(), seen.begin(), steps.begin(), std::minus{});
        std::sort(steps.begin(), steps.end());
        const double span = seen.back() - seen.front();
        const bool rises =
            seen.size() >= least_rows && span > 0 && steps[0] >= 0 &&
            (steps[0] > 0 || std::abs((seen[seen.size() / 2] - seen[0]) / span - 0.5) < 0.1);
        // Times with too few digits stand still between their steps.
        const double step =
            steps[0] == 0 ? span / static_cast<double>(steps.size()) : steps[steps.size() / 2];
        const bool is_titled_time = meaning_of(file.title(column)) == name_meaning::time;
        if (file.value_columns().size() > 1 ? !rises && !is_titled_time
                                            : !rises || !is_titled_time) {
            values.push_back(column);
            titles.emplace_back(file.title(column));
        } else if (!time && (step != 1 || unit_scale_in(file.title(column)).value_or(1) != 1)) {
            time = column; // and not a count of the rows
            usual_time_step = step;
        }
    }

    [[nodiscard]] std::optional<chosen_channels> usual_pair() const
    {
        std::vector<name_meaning> meanings(titles.size());
        std::transform(titles.begin(), titles.end(), meanings.begin(), meaning_of);
        const auto only = [&](name_meaning part) {
            return std::count(meanings.begin(), meanings.end(), part) == 1
                       ? std::find(meanings.begin(), meanings.end(), part) - meanings.begin()
                       : -1;
        };
        if (only(name_meaning::in_phase) >= 0 && only(name_meaning::quadrature) >= 0)
            return chosen_channels{only(name_meaning::in_phase), only(name_meaning::quadrature)};
        // Beside a time, two columns are as likely an oscilloscope's two channels.
        return titles == std::vector<std::string>(2) && !time ? std::optional{chosen_channels{0, 1}}
                                                              : std::nullopt;
    }
};

/// Turns the chosen columns into floats in a temporary file. Everything here throws input_error.
class row_converter
{
public:
    row_converter(table& file, const stated_values& stated, const recording_hints& hints)
        : file_(file), stated_(stated), width_(file.value_columns().back() + 1)
    {
        if (stated.layout().has_numbered_channels)
            choose_numbered(hints.select);
        else
            choose_columns(hints.select);
        if (hints.sample_rate_hz)
            roles_.time.reset();
    }

    void convert(const recording_hints& hints, sample_layout& layout)
    {
        constexpr std::size_t piece_values = 1 << 16;
        const temporary_file unpacked;
        for (bool has_row = true; has_row;) {
            has_row = file_.next_row();
            if (length_ && static_cast<double>(rows_) >= *length_ && has_row &&
                file_.cell(taken_[0]).empty())
                continue; // this channel is shorter than the others
            if (has_row && file_.is_unended() && !is_number(file_.cell(taken_.back())))
                layout.warnings.emplace_back("the file's last line is not whole, and is left out");
            else if (has_row)
                add_row();
            if (values_.size() >= piece_values || !has_row) {
                unpacked.append(std::as_bytes(std::span{values_}));
                values_.clear();
            }
        }
        if (empty_cells_ > 0)
            layout.warnings.push_back(
                fmt::format("{} empty cells are read as zero, the first on line {}", empty_cells_,
                            first_empty_line_));
        const bool is_in_turn = stated_.layout().has_values_in_turn && taken_.size() == 1;
        layout.bytes = unpacked.reader();
        layout.info.format = {sample_format::component::f32,
                              std::endian::native == std::endian::big,
                              taken_.size() == 1 && !roles_.is_complex && !is_in_turn};
        const double scale = is_in_turn ? 2 : 1;
        std::vector<rate_claim> claims;
        if (roles_.time)
            claims = times_.claims("the column of times",
                                   scale * unit_scale_in(file_.title(*roles_.time)).value_or(1));
        stated_.apply({"the header's", rows_, chosen_, scale, claims, true}, hints, layout);
    }

private:
    void choose_numbered(std::string_view select)
    {
        const std::vector<std::string> names = stated_.channel_names();
        const std::size_t parts = stated_.is_real() ? 1 : 2;
        chosen_ = choose_channels(select, names, parts == 1);
        taken_ = {chosen_.i * parts};
        if (parts == 2 || chosen_.q)
            taken_.push_back(chosen_.q.value_or(taken_[0] + 1));
        width_ = names.size() * parts;
        if (const std::size_t found = file_.surveyed_rows()[0].size(); found != width_)
            throw input_error(fmt::format("its header asks for {} columns, but its first row has "
                                          "{}; save it again",
                                          width_, found));
        length_ = stated_.number(name_meaning::length, chosen_);
    }

    void choose_columns(std::string_view select)
    {
        for (const std::size_t column : file_.value_columns())
            roles_.add(file_, column);
        if (roles_.values.empty())
            throw input_error("its columns hold only times or counts; give one of samples too");
        const chosen_channels chosen =
            choose_channels(select, roles_.titles, !roles_.is_complex,
                            roles_.is_complex ? std::nullopt : roles_.usual_pair());
        taken_ = {roles_.values[chosen.i]};
        if (chosen.q)
            taken_.push_back(roles_.values[*chosen.q]);
    }

    [[nodiscard]] std::complex<double> number_in(std::size_t column) const
    {
        const std::optional<std::complex<double>> value = file_.number(file_.cell(column));
        if (!value || (value->imag() != 0 && !roles_.is_complex))
            throw input_error(fmt::format("{} on line {} is not a number like those above it; mend "
                                          "or remove that line",
                                          quote(file_.cell(column)), file_.line_number()));
        return *value;
    }

    void add_row()
    {
        const cell_list& cells = file_.cells();
        const auto written = [&]() -> std::size_t { // empty cells at the end count here
            return std::count(file_.line().begin(), file_.line().end(), file_.separator()) + 1;
        };
        if ((cells.size() < width_ && (file_.separator() == ' ' || written() < width_)) ||
            (cells.size() > width_ && rows_ > 0 && is_number(cells[width_])))
            throw input_error(
                fmt::format("line {} has {} cells, and the others {}; mend or remove that line",
                            file_.line_number(), cells.size(), width_));
        if (roles_.time &&
            !times_.add(number_in(*roles_.time).real(), last_digit_of(file_.cell(*roles_.time)),
                        roles_.usual_time_step))
            throw input_error(
                fmt::format("the time jumps to {} on line {}; save one evenly sampled segment, or "
                            "give --sample-rate to pass over the times",
                            quote(file_.cell(*roles_.time)), file_.line_number()));
        for (const std::size_t column : taken_) {
            const bool is_empty = file_.cell(column).empty();
            if (is_empty && empty_cells_++ == 0)
                first_empty_line_ = file_.line_number();
            const std::complex<double> value = is_empty ? 0 : number_in(column);
            for (const double part : {value.real(), value.imag()})
                values_.push_back(std::abs(part) < kernels::largest_sample_value ? part : 0);
            if (!roles_.is_complex)
                values_.pop_back();
        }
        ++rows_;
    }

    table& file_;
    const stated_values& stated_;
    std::size_t width_;
    column_roles roles_;
    chosen_channels chosen_;         ///< of numbered channels
    std::vector<std::size_t> taken_; ///< one column, or two that make a sample
    std::optional<double> length_;
    time_axis times_;
    std::vector<float> values_;
    std::int64_t rows_ = 0;
    std::int64_t empty_cells_ = 0;
    std::int64_t first_empty_line_ = 0;
};

/// Rohde & Schwarz save the samples as X.Wfm.csv, and their header as X.csv. Either may be named.
void read_header_file(sample_layout& layout, stated_values& stated)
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
        return;
    layout.info.paths = paths;
    read_header(table{paths[1], {}}, stated);
}

} // namespace

void read_csv(sample_layout& layout, const recording_hints& hints)
{
    stated_values stated;
    read_header_file(layout, stated);
    table file{layout.info.paths[0], {}};
    if (file.value_columns().empty())
        throw input_error("it has no rows of numbers within the 20000 lines and 2 MiB allowed for "
                          "a header; give a sample a line");
    if (file.value_columns().size() > most_recorded_channels)
        throw input_error(fmt::format("it has {} columns, and {} are allowed; give a sample a line",
                                      file.value_columns().size(), most_recorded_channels));
    read_header(file, stated);
    row_converter{file, stated, hints}.convert(hints, layout);
    layout.info.format_origin = "the file's columns";
    accept_format_hint(hints, layout);
}

} // namespace gr::uwbphy
