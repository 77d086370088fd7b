#include "phy/sts_schedule.h"

#include "core/cells.h"
#include "core/small_file.h"
#include "core/text.h"
#include "mac/fira_keys.h"
#include <gnuradio/uwbphy/core/error.h>

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace gr::uwbphy::phy {
namespace {

constexpr std::string_view key_separators = ",;| \t\r\"";

constexpr std::ptrdiff_t block_octets = sizeof(coding::aes_block);

/// Which columns a key file has, by its titles or else by its first row.
struct key_columns {
    void read_title(std::string_view line)
    {
        const std::string titles = lower_case(line);
        std::vector<bool> named;
        for (const std::string_view word : split(titles, ",;| \t\"_-"))
            if (word == "key" || word == "iv")
                named.push_back(word == "key");
        if (!named.empty())
            are_keys = named;
    }

    /// Nothing if the row does not fit.
    std::optional<coding::sts_seed> read_row(const octets& row, coding::sts_seed seed)
    {
        if (are_keys.empty())
            are_keys =
                std::ssize(row) > block_octets ? std::vector{true, false} : std::vector{true};
        if (std::ssize(row) != block_octets * std::ssize(are_keys))
            return std::nullopt;
        for (std::size_t column = 0; column < are_keys.size(); ++column)
            std::copy_n(&row[column * block_octets], block_octets,
                        (are_keys[column] ? seed.key : seed.iv).begin());
        return seed;
    }

    std::vector<bool> are_keys;
};

/// A damaged first key must not pass for a title.
bool is_key_title(std::string_view line)
{
    constexpr std::ptrdiff_t most_digits = 12;
    const auto is_digit = [](char letter) { return letter >= '0' && letter <= '9'; };
    return std::count_if(line.begin(), line.end(), is_digit) <= most_digits &&
           line.find_first_of("ghijklmnopqrstuvwyzGHIJKLMNOPQRSTUVWYZ") != std::string_view::npos;
}

std::vector<coding::sts_seed> read_key_file(const std::string& path,
                                            const coding::sts_seed& fallback)
{
    constexpr std::size_t largest_bytes = 64U << 20U;
    const std::string text = read_table_file(path, largest_bytes);
    std::vector<coding::sts_seed> seeds;
    key_columns columns;
    for (const std::string_view line : lines_of(text)) {
        std::string cells;
        for (const std::string_view cell : split(without_comment(line), key_separators))
            cells.append(cell).append(" ");
        const std::optional<octets> row = parse_hex(cells);
        if (row && row->empty())
            continue;
        if (!row && seeds.empty() && is_key_title(cells)) {
            columns.read_title(cells);
            continue;
        }
        const auto seed = row ? columns.read_row(*row, fallback) : std::nullopt;
        if (!seed)
            throw input_error(fmt::format("line {} of {} does not fit; give every line a key, or "
                                          "every line a key and an IV, of 32 hex digits each",
                                          line_number(text, line), quote(path)));
        seeds.push_back(*seed);
    }
    if (seeds.empty())
        throw input_error(fmt::format("{} holds no key; give 32 hex digits a line", quote(path)));
    return seeds;
}

/// FiRa numbers a setting by its place in a list.
std::uint8_t fira_number(const settings& options, const char* name,
                         std::initializer_list<std::string_view> values)
{
    const auto* found = std::find(values.begin(), values.end(), options.text(name));
    if (found == values.end())
        throw input_error(fmt::format("FiRa has no --{} {}; change it, or leave out --fira-session",
                                      name, options.text(name)));
    return found - values.begin();
}

coding::sts_seed fira_seed(const settings& options, std::optional<int> channel)
{
    if (!options.has("fira-vupper64"))
        throw input_error(
            "--fira-session needs --fira-vupper64, the first 16 hex digits of the IV");
    if (!channel)
        throw input_error("--fira-session needs an HRP channel; give --channel");
    mac::fira_session session;
    session.ranging_round_usage = options.integer("fira-round");
    session.multi_node_mode = options.integer("fira-multi-node");
    session.channel = *channel;
    session.slot_us = options.integer("fira-slot");
    session.fcs_type = fira_number(options, "fcs", {"16", "32"});
    session.rframe_config = options.integer("fira-rframe");
    session.preamble_code = options.integer("code");
    session.sfd = fira_number(options, "sfd", {"0", "1", "2", "3", "4"});
    session.psdu_rate = fira_number(options, "rate", {"6.81", "7.8", "27.24", "31.2", "0.85"});
    session.preamble_duration = fira_number(options, "psr", {"32", "64"});
    session.id = options.integer("fira-session");
    std::copy_n(parse_hex(options.text("fira-vupper64"))->begin(), session.upper_iv.size(),
                session.upper_iv.begin());
    return mac::fira_static_sts(session);
}

std::vector<coding::sts_seed> given_seeds(const settings& options)
{
    const coding::sts_seed seed = coding::sts_seed::from_settings(options);
    if (options.has("fira-session") &&
        (options.has("sts-keys") || options.has("sts-key") || options.has("sts-iv")))
        throw input_error(
            "--fira-session derives the key and IV; leave out --sts-key, --sts-iv and --sts-keys");
    return options.has("sts-keys") ? read_key_file(options.text("sts-keys"), seed)
                                   : std::vector{seed};
}

} // namespace

coding::sts_seed ranging_root(const settings& options) { return given_seeds(options).front(); }

settings without_sts_keys(const settings& options)
{
    option_values kept = options.given();
    for (const char* name :
         {"sts-key", "sts-iv", "sts-advance", "sts-step", "sts-keys", "fira-session"})
        kept.erase(name);
    return settings{kept};
}

sts_schedule::sts_schedule(const settings& options, std::optional<int> channel,
                           std::size_t frame_pulses)
    : seeds_(given_seeds(options)),
      ranging_keys_(seeds_.front()),
      window_(options.integer("sts-window")),
      is_example_(!options.has("sts-key") && !options.has("sts-iv") && !options.has("sts-keys") &&
                  !options.has("fira-session"))
{
    constexpr std::size_t block = coding::sts_seed::block_pulses;
    if (options.has("sts-step"))
        step_blocks_ = options.integer("sts-step");
    else if (options.flag("sts-advance"))
        step_blocks_ = (frame_pulses + block - 1) / block;
    if (!options.has("fira-session"))
        return;

    const coding::sts_seed seed = fira_seed(options, channel);
    const bool has_one_slot = options.has("fira-slot-index") || step_blocks_ > 0;
    const std::int64_t first =
        options.has("fira-slot-index") ? options.integer("fira-slot-index") : 0;
    seeds_.clear();
    for (std::int64_t slot = first; slot < (has_one_slot ? first + 1 : mac::most_fira_slots);
         ++slot)
        seeds_.push_back(mac::in_fira_slot(seed, slot));
    if (step_blocks_ == 0)
        first_slot_ = first;
}

std::int64_t sts_schedule::window_of(const link_state& link) const
{
    if (first_slot_)
        return std::ssize(seeds_);
    const std::int64_t window = window_ + link.doubt_frames;
    const std::int64_t left_in_list = std::ssize(seeds_) - link.next_frame % std::ssize(seeds_);
    return step_blocks_ == 0 ? std::min(window, left_in_list) : window;
}

coding::sts_seed sts_schedule::at(std::int64_t frame_number) const
{
    return seeds_[frame_number % std::ssize(seeds_)].advanced(frame_number * step_blocks_);
}

std::int64_t sts_schedule::candidates(const link_state& link) const
{
    return std::ssize(link.announced) + (is_set_aside(link) ? 0 : window_of(link));
}

coding::sts_seed sts_schedule::candidate(const link_state& link, std::int64_t index) const
{
    const std::int64_t announced = std::ssize(link.announced);
    return index < announced ? link.announced[index]
                             : at((first_slot_ ? 0 : link.next_frame) + index - announced);
}

std::optional<report_entry> sts_schedule::accept(link_state& link, std::int64_t index) const
{
    const std::int64_t announced = std::ssize(link.announced);
    if (index < announced) {
        link.announced.erase(link.announced.begin(), link.announced.begin() + index + 1);
        return std::nullopt;
    }
    if (first_slot_)
        return report_entry{"slot", *first_slot_ + index - announced};
    if (seeds_.size() == 1 && step_blocks_ == 0)
        return std::nullopt;
    link.doubt_frames = 0;
    link.next_frame += index - announced + 1;
    return report_entry{"sts_frame", link.next_frame - 1};
}

} // namespace gr::uwbphy::phy
