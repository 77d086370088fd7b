#include "phy/hrp/sts_schedule.h"

#include "core/small_file.h"
#include "core/text.h"
#include "mac/fira_keys.h"
#include <gnuradio/uwbphy/core/error.h>

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace gr::uwbphy::phy::hrp {
namespace {

constexpr std::string_view key_separators = ",;| \t\r\"";

/// A line of titles says which column is which. Nothing if it is no such line.
std::optional<bool> iv_comes_first(std::string_view line)
{
    const std::string titles = lower_case(line);
    const std::size_t key = titles.find("key");
    return key == std::string::npos ? std::nullopt : std::optional{titles.find("iv") < key};
}

std::vector<coding::sts_seed> read_key_file(const std::string& path,
                                            const coding::sts_seed& fallback)
{
    constexpr std::size_t largest_bytes = 64U << 20U;
    constexpr std::ptrdiff_t size = sizeof(coding::aes_block);
    const std::string text = read_text_file(path, largest_bytes);
    std::vector<coding::sts_seed> seeds;
    bool iv_first = false;
    std::ptrdiff_t line_octets = 0;
    for (const std::string_view line : lines_of(text)) {
        std::string digits;
        for (const std::string_view cell : split(line.substr(0, line.find('#')), key_separators))
            digits.append(cell).append(" ");
        std::optional<octets> data = parse_hex(digits);
        if (data && data->empty())
            continue;
        if (const auto order = iv_comes_first(digits); order && seeds.empty()) {
            iv_first = *order;
            continue;
        }
        const std::ptrdiff_t count = data ? std::ssize(*data) : 0;
        if ((count != size && count != 2 * size) || (line_octets != 0 && count != line_octets))
            throw input_error(fmt::format("line {} of {} is no key; give 32 hex digits on every "
                                          "line, or a key and an IV on every line",
                                          line_number(text, line), quote(path)));
        line_octets = count;
        if (iv_first)
            std::rotate(data->begin(), data->end() - size, data->end());
        coding::sts_seed& seed = seeds.emplace_back(fallback);
        std::copy_n(data->begin(), size, seed.key.begin());
        std::copy(data->begin() + size, data->end(), seed.iv.begin());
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

coding::sts_seed fira_seed(const settings& options, const band& place)
{
    if (!options.has("fira-vupper64"))
        throw input_error(
            "--fira-session needs --fira-vupper64, the first 16 hex digits of the IV");
    if (!place.channel)
        throw input_error("--fira-session needs an HRP channel; give --channel");
    mac::fira_session session;
    session.ranging_round_usage = options.integer("fira-round");
    session.multi_node_mode = options.integer("fira-multi-node");
    session.channel = *place.channel;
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

} // namespace

sts_schedule::sts_schedule(const settings& options, const band& place, std::size_t frame_pulses)
    : seeds_{coding::sts_seed::from_settings(options)}, window_(options.integer("sts-window"))
{
    if (options.has("fira-session") &&
        (options.has("sts-keys") || options.has("sts-key") || options.has("sts-iv")))
        throw input_error(
            "--fira-session derives the key and IV; leave out --sts-key, --sts-iv and --sts-keys");
    if (options.has("fira-session"))
        seeds_ = {fira_seed(options, place)};
    else if (options.has("sts-keys"))
        seeds_ = read_key_file(options.text("sts-keys"), seeds_.front());

    constexpr std::size_t block = coding::sts_seed::block_pulses;
    if (options.has("sts-step"))
        step_blocks_ = options.integer("sts-step");
    else if (options.flag("sts-advance"))
        step_blocks_ = (frame_pulses + block - 1) / block;
    if (step_blocks_ == 0)
        window_ = std::min(window_, std::ssize(seeds_));
}

coding::sts_seed sts_schedule::at(std::int64_t frame_number) const
{
    return seeds_[frame_number % std::ssize(seeds_)].advanced(frame_number * step_blocks_);
}

} // namespace gr::uwbphy::phy::hrp
