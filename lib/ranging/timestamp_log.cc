#include <gnuradio/uwbphy/ranging/timestamp_log.h>

#include "core/limits.h"
#include "core/table.h"
#include "core/text.h"
#include "phy/descriptor.h"
#include <gnuradio/uwbphy/ranging/exchange_listener.h>

#include <algorithm>
#include <array>
#include <cmath>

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
    clock_ppm,
    responder,
    time,
    psdu,
    fcs_ok,
    sts_ok,
    columns
};

/// As title_key() gives them. Of several columns of labels, that whose title comes first counts.
constexpr std::array<std::string_view, columns> column_titles{
    "polltx",
    "pollrx",
    "resptx responsetx",
    "resprx responserx",
    "finaltx",
    "finalrx",
    "ra rounda round1 tround1 rtdinit",
    "db replyb reply1 treply1 rtdresp",
    "rb roundb round2 tround2",
    "da replya reply2 treply2",
    "clockppm ppm clockoffsetppm",
    "responder anchorid anchor",
    "rmarker rmarkers time times timestamp",
    "psdu psduhex",
    "fcsok",
    "stsok"};

/// Where a log's columns are. Several may have titles of one meaning.
struct log_layout {
    std::array<std::vector<std::size_t>, columns> places;
    std::vector<column> needed; ///< in every row; none if these are no titles of a log

    explicit log_layout(const cell_list& titles)
    {
        constexpr std::size_t most_titles = 16384; // a row may hold an impulse response too
        std::vector<std::string> keys(titles.size() <= most_titles ? titles.size() : 0);
        std::transform(titles.begin(), titles.begin() + std::ssize(keys), keys.begin(), title_key);
        for (std::size_t known = 0; known < columns; ++known)
            for (const std::string_view name : split(column_titles[known], " "))
                for (std::size_t place = 0; place < keys.size(); ++place)
                    if (const std::string_view key = keys[place]; key.starts_with(name))
                        if (const std::string_view rest = key.substr(name.size());
                            rest.empty() || rest == "ts" || rest == "counts")
                            places[known].push_back(place);
        for (const std::vector<column>& set :
             {std::vector{poll_tx, poll_rx, response_tx, response_rx, final_tx, final_rx},
              {round_a, reply_b, round_b, reply_a},
              {poll_tx, poll_rx, response_tx, response_rx},
              {round_a, reply_b},
              {psdu}})
            if (needed.empty() && std::ranges::all_of(set, [&](column each) { return has(each); }))
                needed = set;
    }

    [[nodiscard]] bool has(column which) const { return !places[which].empty(); }
    [[nodiscard]] bool is_double_sided() const
    {
        return needed.back() == final_rx || needed.back() == reply_a;
    }
};

std::size_t count_log_titles(const cell_list& cells)
{
    const log_layout found{cells};
    const auto is_there = [](const auto& places) { return !places.empty(); };
    return found.needed.empty() ? 0 : std::ranges::count_if(found.places, is_there);
}

/// Reads a log's rows, with their times in counts. Everything here throws input_error.
class log_reader
{
public:
    log_reader(const std::string& path, std::int64_t counts_per_s)
        : file_(path, {256U << 20U, is_number, count_log_titles}),
          layout_({file_.titles().begin(), file_.titles().end()})
    {
        if (layout_.needed.empty())
            refuse(
                "{} has no row of titles for its timestamps within the 1 MiB allowed for a header; "
                "it needs the columns poll_tx, poll_rx, resp_tx and resp_rx, or Ra and Db, or psdu",
                quote(path));
        // Half of a double-sided exchange must not pass for a single-sided one.
        for (const auto& [one, other] : {std::pair{final_tx, final_rx}, {round_b, reply_a}})
            if (layout_.has(one) != layout_.has(other) && !layout_.is_double_sided())
                refuse("{} has the column {}, but not its partner; a double-sided exchange needs "
                       "final_tx and final_rx, or Rb and Da",
                       quote(path),
                       quote(file_.title(layout_.places[layout_.has(one) ? one : other][0])));
        scales_.resize(file_.titles().size(), 1);
        for (const column which : layout_.needed)
            for (const std::size_t place : layout_.places[which])
                scales_[place] = which == psdu ? 1 : counts_per_unit(place, counts_per_s);
        for (const std::size_t place : layout_.places[time])
            scales_[place] = unit_scale_in(file_.title(place)).value_or(1);
        for (const std::size_t place : layout_.places[clock_ppm]) // the DW1000 has the other sign
            scales_[place] = title_key(file_.title(place)) == "clockoffsetppm" ? -1 : 1;
    }

    [[nodiscard]] const log_layout& layout() const { return layout_; }
    [[nodiscard]] std::int64_t line() const { return file_.line_number(); }

    /// Passes over summaries, and titles that come again.
    bool next_row(bool keeps_timed_rows = false)
    {
        while (file_.next_row()) {
            const bool is_summary = file_.cells().size() <= 2 && file_.titles().size() > 2 &&
                                    layout_.needed[0] != psdu && !is_number(file_.cell(0));
            const std::size_t first = layout_.places[layout_.needed[0]][0];
            const bool is_title =
                file_.cell(first).size() > 1 && file_.title(first).starts_with(file_.cell(first));
            if (!is_summary && !is_title &&
                ((keeps_timed_rows && !text(time).empty()) ||
                 std::ranges::any_of(layout_.needed,
                                     [&](column each) { return !text(each).empty(); })))
                return true;
        }
        return false;
    }

    void refuse_extra_cells() const
    {
        if (file_.cells().size() > file_.titles().size())
            refuse("it has more cells than there are titles; put numbers with a comma in quotes");
    }

    [[nodiscard]] std::string_view text(column which) const
    {
        return layout_.has(which) ? file_.cell(layout_.places[which][0]) : "";
    }

    /// For a column that may be missing, or hold words.
    [[nodiscard]] std::optional<double> number(column which) const
    {
        const std::optional<std::complex<double>> value = file_.number(text(which));
        return value && std::isfinite(value->real())
                   ? std::optional{value->real() * scales_[layout_.places[which][0]]}
                   : std::nullopt;
    }

    /// What the last digit of a number stands for.
    [[nodiscard]] double last_digit(column which) const
    {
        return last_digit_of(text(which)) * scales_[layout_.places[which][0]];
    }

    [[nodiscard]] bool is_false(column which) const
    {
        return number(which) == 0 || lower_case(text(which)) == "false";
    }

    /// A value that a distance rests on. Columns of one meaning and unit must agree to a count.
    [[nodiscard]] double exact(column which) const
    {
        const std::size_t first = layout_.places[which][0];
        const double value = exact_at(first);
        for (const std::size_t place : std::span{layout_.places[which]}.subspan(1))
            if (std::abs(scales_[place]) == std::abs(scales_[first]) &&
                !file_.cell(place).empty() && std::abs(exact_at(place) - value) > 1)
                refuse("its {} and {} disagree; remove one of those columns",
                       quote(file_.title(first)), quote(file_.title(place)));
        return value;
    }

private:
    [[nodiscard]] double counts_per_unit(std::size_t place, std::int64_t counts_per_s) const
    {
        constexpr std::array counts{"", "count", "counts", "tick", "ticks", "dtu", "rctu", "lsb"};
        if (const std::optional<double> unit_s = unit_scale_in(file_.title(place)))
            return *unit_s * static_cast<double>(counts_per_s);
        const cell_list parts = split(file_.title(place), "([])");
        if (parts.size() > 1 && std::ranges::count(counts, title_key(parts[1])) == 0)
            refuse("the column {} has an unknown unit; give counts, s, ms, us, ns or ps",
                   quote(file_.title(place)));
        return 1;
    }

    [[nodiscard]] double exact_at(std::size_t place) const
    {
        const std::string_view cell = file_.cell(place);
        const auto refusal = [&](std::string_view cause) {
            return input_error(fmt::format("its {} is {}{}", quote(file_.title(place)),
                                           cell.empty() ? "empty" : quote(cell), cause));
        };
        const auto value = file_.number(trim(cell.substr(0, lower_case(cell).rfind("ppm"))));
        if (!value || value->imag() != 0 || !std::isfinite(value->real()))
            throw refusal(cell.empty() ? "" : ", which is not a number");
        // A spreadsheet drops zeros at the end, so up to three digits may be missing by chance.
        if (last_digit_of(cell) > 1e3 && cell.find_first_of("xX") == std::string_view::npos)
            throw refusal(", which has lost digits; save the log with whole numbers");
        if (std::abs(value->real() * scales_[place]) > 0x1p55) // a double then steps by 8 counts
            throw refusal(", which is too large to keep its last digits; count from a later time");
        return value->real() * scales_[place];
    }

    table file_;
    log_layout layout_;
    std::vector<double> scales_; ///< of each column: to counts, or to seconds for `time`
};

/// Throws input_error.
frame_report frame_in(const log_reader& log)
{
    frame_report frame;
    log.refuse_extra_cells();
    const std::optional<octets> parsed = parse_hex(log.text(psdu));
    if (!parsed && log.text(psdu).find_first_of("0123456789#") != std::string_view::npos)
        refuse("its psdu is not hex of whole octets; save that column as text");
    frame.psdu = parsed.value_or(octets{});
    if (log.is_false(fcs_ok))
        frame.fcs_ok = false;
    if (log.is_false(sts_ok))
        frame.sts_ok = false;
    std::optional<double> time_s = log.number(time);
    if (!time_s && !log.text(time).empty() && log.text(time).find(':') == std::string_view::npos)
        time_s = log.exact(time); // only a time of day may stand there as a mere label
    frame.has_time = time_s.has_value();
    frame.sample_rate_hz = 1;
    frame.rmarker = sample_time{} + std::clamp(time_s.value_or(0), 0.0, double{latest_s});
    return frame;
}

/// A row that has a time and no PSDU is a frame that is only an STS. The table's finest digit
/// gives the times' deviation.
std::vector<frame_report> frames_in(log_reader& log, const std::string& path)
{
    constexpr std::array no_psdu{"", "-", "na", "n/a", "nan", "none", "null"};
    std::vector<frame_report> frames;
    double step_s = HUGE_VAL;
    while (log.next_row(/*keeps_timed_rows=*/true)) {
        try {
            frames.push_back(frame_in(log));
            if (frames.back().psdu.empty() &&
                std::ranges::count(no_psdu, lower_case(log.text(psdu))) == 0)
                refuse("its psdu is {}, which is not hex; remove that row", quote(log.text(psdu)));
        } catch (const input_error& error) {
            refuse("line {} of {}: {}", log.line(), quote(path), error.what());
        }
        step_s = frames.back().has_time ? std::min(step_s, log.last_digit(time)) : step_s;
    }
    for (frame_report& frame : frames)
        if (frame.has_time)
            frame.rmarker_deviation_s =
                std::max(step_s, static_cast<double>(frame.time_of(frame.rmarker).seconds()) *
                                     std::numeric_limits<double>::epsilon()) /
                std::sqrt(12.0);
    return frames;
}

std::vector<range_report> ranges_from_frames(log_reader& log, std::int64_t counts_per_s,
                                             const settings& options)
{
    exchange_listener listener{options};
    std::vector<range_report> ranges;
    while (log.next_row()) {
        frame_report frame;
        try {
            frame = frame_in(log);
        } catch (const input_error& error) {
            ranges.push_back({.round = log.line(), .failure = error.what()});
            continue;
        }
        frame.fcs_ok = frame.fcs_ok.value_or(true);
        frame.counts_per_s = counts_per_s;
        if (std::optional<range_report> range = listener.hear(frame, frame.has_time)) {
            range->round = log.line();
            ranges.push_back(std::move(*range));
        }
    }
    return ranges;
}

using row_values = std::array<std::optional<double>, clock_ppm + 1>;

exchange_intervals intervals_in(const row_values& row, int bits)
{
    if (!row[poll_tx])
        return {*row[round_a], *row[reply_b], row[round_b], row[reply_a]};
    const auto between = [&](column earlier, column later) {
        return row[earlier] && row[later]
                   ? std::optional{counts_between(*row[earlier], *row[later], bits)}
                   : std::nullopt;
    };
    return {*between(poll_tx, response_rx), *between(poll_rx, response_tx),
            between(response_tx, final_rx), between(response_rx, final_tx)};
}

} // namespace

std::vector<range_report> read_timestamp_log(const std::string& path, const settings& options)
{
    const std::int64_t counts_per_s =
        phy::make_air_format(options, phy::usual_sample_rate_hz(options))->counts_per_s();
    log_reader log{path, counts_per_s};
    if (log.layout().needed[0] == psdu)
        return ranges_from_frames(log, counts_per_s, options);

    std::vector<range_report> ranges;
    std::vector<row_values> rows;
    int bits = 32; // unless a timestamp, in whatever unit, needs more
    while (log.next_row()) {
        range_report& range = ranges.emplace_back(range_report{log.line()});
        row_values& row = rows.emplace_back();
        range.responder = log.text(responder);
        try {
            if (range.responder.find_first_of(".,") != std::string::npos && log.number(responder))
                range.responder = fmt::format("{}", *log.number(responder)); // 12 saved as 12.0
            range.time_s = log.number(time);
            log.refuse_extra_cells();
            for (const column which : log.layout().needed) {
                row[which] = log.exact(which);
                bits = std::abs(*row[which]) >= 0x1p32 ? counter_bits : bits;
            }
            if (!log.layout().is_double_sided() && !log.text(clock_ppm).empty())
                row[clock_ppm] = log.exact(clock_ppm);
        } catch (const input_error& error) {
            range.failure = error.what();
        }
    }
    bits = options->counter_bits.value_or(bits);
    for (std::size_t n = 0; n < ranges.size(); ++n) {
        if (!ranges[n].failure.empty())
            continue;
        exchange_intervals intervals = intervals_in(rows[n], bits);
        intervals.ppm = rows[n][clock_ppm];
        intervals.delay_s = options->tx_delay_s() + options->rx_delay_s();
        ranges[n].measure(intervals, counts_per_s);
    }
    return ranges;
}

std::vector<frame_report> read_frame_table(const std::string& path)
{
    constexpr std::size_t largest_bytes = 256U << 20U;
    if (const table titled{path, {largest_bytes, is_number, count_log_titles}};
        log_layout{{titled.titles().begin(), titled.titles().end()}}.has(psdu)) {
        log_reader log{path, hrp_counts_per_s};
        return frames_in(log, path);
    }
    std::vector<frame_report> frames;
    // No frame of FiRa or CCC is shorter, and no label or number is as long.
    const auto is_frame = [](std::string_view cell) {
        return parse_hex(cell).value_or(octets{}).size() >= 24;
    };
    for (table file{path, {largest_bytes, is_frame}}; file.next_row();) {
        const auto found = std::ranges::find_if(file.cells(), is_frame);
        if (found == file.cells().end())
            refuse("line {} of {} has no frame in hex; mend it, or give the table the title psdu",
                   file.line_number(), quote(path));
        frames.push_back({});
        frames.back().psdu = parse_hex(*found).value();
        frames.back().has_time = false;
    }
    if (frames.empty())
        refuse("{} has no column psdu with frames in hex; if it holds samples, give --select to "
               "uwbphy follow or rx",
               quote(path));
    return frames;
}

} // namespace gr::uwbphy
