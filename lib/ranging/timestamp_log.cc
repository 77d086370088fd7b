#include <gnuradio/uwbphy/ranging/timestamp_log.h>

#include "core/cells.h"
#include "core/limits.h"
#include "core/small_file.h"
#include "core/text.h"
#include "phy/air_format.h"
#include <gnuradio/uwbphy/core/error.h>
#include <gnuradio/uwbphy/ranging/exchange_listener.h>

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace gr::uwbphy {
namespace {

enum column : std::size_t {
    poll_tx,
    poll_rx,
    response_tx,
    response_rx,
    final_tx,
    final_rx,
    round_a,
    reply_b,
    round_b,
    reply_a,
    faster_ppm,
    slower_ppm,
    responder,
    time,
    psdu,
    fcs_ok,
    columns
};

/// In lower case, and with nothing but letters and digits.
constexpr std::array<std::string_view, columns> column_titles{"polltx",
                                                              "pollrx",
                                                              "resptx responsetx",
                                                              "resprx responserx",
                                                              "finaltx",
                                                              "finalrx",
                                                              "ra rounda round1 tround1 rtdinit",
                                                              "db replyb reply1 treply1 rtdresp",
                                                              "rb roundb round2 tround2",
                                                              "da replya reply2 treply2",
                                                              "clockppm ppm",
                                                              "clockoffsetppm",
                                                              "responder anchorid anchor",
                                                              "rmarkers times time timestamp",
                                                              "psdu psduhex",
                                                              "fcsok"};

std::optional<column> column_titled(std::string_view title)
{
    std::string word = lower_case(title.substr(0, title.find_first_of("([")));
    std::erase_if(word, [](unsigned char letter) { return std::isalnum(letter) == 0; });
    for (std::size_t known = 0; known < columns; ++known)
        for (const std::string_view name : split(column_titles[known], " "))
            if (word == name || word == std::string{name} + "ts" ||
                word == std::string{name} + "counts")
                return static_cast<column>(known);
    return std::nullopt;
}

/// The seconds in the unit that a title names in brackets; nothing for counts. Throws input_error.
std::optional<double> seconds_per_unit_of(std::string_view title)
{
    constexpr std::array<std::pair<std::string_view, double>, 7> units{{{"s", 1},
                                                                        {"ms", 1e-3},
                                                                        {"us", 1e-6},
                                                                        {"µs", 1e-6},
                                                                        {"μs", 1e-6},
                                                                        {"ns", 1e-9},
                                                                        {"ps", 1e-12}}};
    constexpr std::array counts{"", "count", "counts", "tick", "ticks", "dtu", "rctu", "lsb"};
    const std::vector<std::string_view> parts = split(title, "([])");
    const std::string unit = parts.size() > 1 ? lower_case(trim(parts[1])) : "";
    for (const auto& [name, seconds] : units)
        if (unit == name)
            return seconds;
    if (std::find(counts.begin(), counts.end(), unit) == counts.end())
        throw input_error(fmt::format(
            "the column {} has an unknown unit; give counts, s, ms, us, ns or ps", quote(title)));
    return std::nullopt;
}

struct layout {
    char separator;
    std::vector<std::string> titles = {};
    std::array<std::optional<std::size_t>, columns> places = {};

    [[nodiscard]] bool has(std::initializer_list<column> wanted) const
    {
        return std::all_of(wanted.begin(), wanted.end(),
                           [&](column each) { return places[each].has_value(); });
    }
    [[nodiscard]] bool has_stamps() const
    {
        return has({poll_tx, poll_rx, response_tx, response_rx});
    }
    [[nodiscard]] bool has_times() const { return has_stamps() || has({round_a, reply_b}); }

    /// Throws input_error.
    [[nodiscard]] std::optional<double> seconds_per_unit(column which) const
    {
        return seconds_per_unit_of(titles[*places[which]]);
    }

    /// Half of a double-sided exchange must not pass for a single-sided one.
    void refuse_lone_columns(const std::string& path) const
    {
        for (const auto& [one, other] : {std::pair{final_tx, final_rx}, {round_b, reply_a}})
            if (has({one}) != has({other}) && needed().back() != final_rx &&
                needed().back() != reply_a)
                throw input_error(
                    fmt::format("{} has the column {}, but not its partner; a double-sided "
                                "exchange needs final_tx and final_rx, or Rb and Da",
                                quote(path), quote(titles[*places[has({one}) ? one : other]])));
    }

    /// The columns that a row needs.
    [[nodiscard]] std::vector<column> needed() const
    {
        if (!has_times())
            return {psdu};
        if (has_stamps() && has({final_tx, final_rx}))
            return {poll_tx, poll_rx, response_tx, response_rx, final_tx, final_rx};
        if (has({round_a, reply_b, round_b, reply_a}))
            return {round_a, reply_b, round_b, reply_a};
        return has_stamps() ? std::vector{poll_tx, poll_rx, response_tx, response_rx}
                            : std::vector{round_a, reply_b};
    }

    [[nodiscard]] static std::optional<layout> of(std::string_view line)
    {
        constexpr std::size_t most_titles = 16384; // a row may hold an impulse response too
        for (const char separator : {',', ';', '\t', '|', ' '}) {
            const cell_list cells = cells_of_line(line, separator);
            if (cells.size() > most_titles)
                continue;
            layout found{separator, {cells.begin(), cells.end()}};
            for (std::size_t place = found.titles.size(); place-- > 0;)
                if (const std::optional<column> known = column_titled(found.titles[place]))
                    found.places[*known] = place;
            if (found.has_times() || found.has({psdu}))
                return found;
        }
        return std::nullopt;
    }
};

struct row {
    std::int64_t line;
    std::array<std::string, columns> cells;
    bool has_extra_cells;

    [[nodiscard]] std::optional<double> number(column which) const
    {
        std::string text = cells[which];
        std::replace(text.begin(), text.end(), ',', '.');
        return which == faster_ppm || which == slower_ppm ? parse_quantity(text, "ppm")
                                                          : parse_number(text);
    }

    /// Throws input_error.
    [[nodiscard]] double exact(column which, const layout& table) const
    {
        const std::string& text = cells[which];
        const std::string name = quote(table.titles[*table.places[which]]);
        const std::optional<double> value = number(which);
        if (!value)
            throw input_error(
                text.empty() ? fmt::format("its {} is empty", name)
                             : fmt::format("its {} is {}, which is no number", name, quote(text)));
        const std::string_view mantissa =
            std::string_view{text}.substr(0, text.find_first_of("eE"));
        const auto digits = std::count_if(mantissa.begin(), mantissa.end(), [](char letter) {
            return letter >= '0' && letter <= '9';
        });
        // A spreadsheet drops zeros at the end, so a few digits may be missing by chance.
        constexpr double most_missing_digits = 3;
        if (mantissa.size() < text.size() && text.find_first_of("xX") == std::string::npos &&
            std::log10(std::abs(*value)) - static_cast<double>(digits) > most_missing_digits - 1)
            throw input_error(
                fmt::format("its {} is {}, which has lost digits; save the log with whole numbers",
                            name, quote(text)));
        return *value;
    }
};

/// Rows that have nothing in the needed columns, such as summaries, are left out.
std::vector<row> rows_of(std::string_view text, const std::string& path, layout& table)
{
    constexpr std::ptrdiff_t most_preamble_bytes = 1 << 20;
    std::vector<row> rows;
    std::optional<layout> found;
    std::int64_t line_count = 1;
    const char* counted_until = text.data();
    const char line_end = text.find('\n') == std::string_view::npos ? '\r' : '\n';
    for (const std::string_view line : lines_of(text)) {
        line_count += std::count(std::exchange(counted_until, line.data()), line.data(), line_end);
        if (!found) {
            if (line.data() - text.data() > most_preamble_bytes)
                throw input_error(fmt::format(
                    "{} has no row of titles within the 1 MiB allowed before it", quote(path)));
            found = layout::of(line);
            continue;
        }
        const cell_list cells = cells_of_line(line, found->separator);
        if (cells.empty() || (!cells[0].empty() && without_comment(cells[0]).empty()))
            continue;
        row read{line_count,
                 {},
                 std::any_of(cells.begin() + std::min(std::ssize(cells), std::ssize(found->titles)),
                             cells.end(), [](std::string_view cell) { return !cell.empty(); })};
        for (std::size_t known = 0; known < columns; ++known)
            if (const std::optional<std::size_t> place = found->places[known];
                place && *place < cells.size())
                read.cells[known] = cells[*place];
        const std::vector<column> needed = found->needed();
        const auto filled = std::count_if(needed.begin(), needed.end(),
                                          [&](column each) { return !read.cells[each].empty(); });
        const bool is_summary = cells.size() <= 2 && found->titles.size() > 2 &&
                                found->has_times() && !parse_number(cells[0]);
        const bool is_title = !read.number(needed[0]) && column_titled(read.cells[needed[0]]);
        if (filled > 0 && !is_summary && !is_title)
            rows.push_back(std::move(read));
    }
    if (!found)
        throw input_error(fmt::format(
            "{} has no row of titles that names its times; it needs poll_tx, poll_rx, resp_tx and "
            "resp_rx, or Ra and Db, or psdu",
            quote(path)));
    found->refuse_lone_columns(path);
    table = *found;
    return rows;
}

int counter_bits_of(std::span<const row> rows)
{
    constexpr int short_bits = 32;
    for (const row& each : rows)
        for (const column which : {poll_tx, poll_rx, response_tx, response_rx, final_tx, final_rx})
            if (std::abs(each.number(which).value_or(0)) >= std::ldexp(1.0, short_bits))
                return counter_bits;
    return short_bits;
}

/// Throws input_error.
exchange_intervals intervals_in(const row& read, const layout& table, int bits,
                                std::int64_t counts_per_s)
{
    if (read.has_extra_cells)
        throw input_error(
            "it has more cells than there are titles; put numbers with a decimal comma in quotes");
    const auto counts = [&](column which) {
        const std::optional<double> unit_s = table.seconds_per_unit(which);
        return read.exact(which, table) *
               (unit_s ? *unit_s * static_cast<double>(counts_per_s) : 1);
    };
    const auto between = [&](column earlier, column later) {
        return counts_between(counts(earlier), counts(later), bits);
    };
    const std::vector<column> needed = table.needed();
    exchange_intervals intervals;
    if (needed[0] == poll_tx) {
        intervals = {between(poll_tx, response_rx), between(poll_rx, response_tx)};
        if (needed.back() == final_rx) {
            intervals.round_b = between(response_tx, final_rx);
            intervals.reply_a = between(response_rx, final_tx);
        }
    } else {
        intervals = {counts(round_a), counts(reply_b)};
        if (needed.back() == reply_a) {
            intervals.round_b = counts(round_b);
            intervals.reply_a = counts(reply_a);
        }
    }
    for (const column which : {faster_ppm, slower_ppm})
        if (!intervals.round_b && !read.cells[which].empty())
            intervals.ppm = read.exact(which, table) * (which == slower_ppm ? -1 : 1);
    return intervals;
}

std::vector<range_report> ranges_from_frames(std::span<const row> rows, double time_unit_s,
                                             std::int64_t counts_per_s, const settings& options)
{
    exchange_listener listener{options};
    std::vector<range_report> ranges;
    for (const row& read : rows) {
        frame_report frame;
        frame.psdu = parse_hex(read.cells[psdu]).value_or(octets{});
        frame.fcs_ok = read.number(fcs_ok) != 0 && lower_case(read.cells[fcs_ok]) != "false";
        const std::optional<double> time_s = read.number(time);
        frame.sample_rate_hz = 1;
        frame.counts_per_s = counts_per_s;
        frame.rmarker =
            sample_time{} + std::clamp(time_s.value_or(0) * time_unit_s, 0.0, double{latest_s});
        if (std::optional<range_report> range = listener.hear(frame, time_s.has_value())) {
            range->round = read.line;
            ranges.push_back(std::move(*range));
        }
    }
    return ranges;
}

} // namespace

std::vector<range_report> read_timestamp_log(const std::string& path, const settings& options)
{
    constexpr std::size_t largest_bytes = 256U << 20U;
    layout table{','};
    const std::vector<row> rows = rows_of(read_table_file(path, largest_bytes), path, table);
    const std::int64_t counts_per_s =
        phy::make_air_format(options, phy::usual_sample_rate_hz(options))->counts_per_s();
    if (!table.has_times())
        return ranges_from_frames(rows,
                                  table.has({time}) ? table.seconds_per_unit(time).value_or(1) : 1,
                                  counts_per_s, options);

    // Times in a unit of their own do not wrap, unless the user says so.
    constexpr int endless_bits = 62;
    int bits = counter_bits_of(rows);
    for (const column which : table.needed())
        bits = table.seconds_per_unit(which) ? endless_bits : bits;
    bits = options.has("counter-bits") ? static_cast<int>(options.integer("counter-bits")) : bits;
    std::vector<range_report> ranges;
    for (const row& read : rows) {
        const std::optional<double> anchor =
            read.number(responder); // a spreadsheet writes 12 as 12.0
        range_report& range = ranges.emplace_back(
            range_report{read.line, "",
                         anchor && read.cells[responder].find_first_of(".,") != std::string::npos
                             ? fmt::format("{}", *anchor)
                             : read.cells[responder]});
        range.time_s = read.number(time);
        try {
            exchange_intervals intervals = intervals_in(read, table, bits, counts_per_s);
            intervals.delay_s = options.number("tx-delay") + options.number("rx-delay");
            range.measure(intervals, counts_per_s);
        } catch (const input_error& error) {
            range.failure = error.what();
        }
    }
    return ranges;
}

} // namespace gr::uwbphy
