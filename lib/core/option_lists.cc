#include "core/option_lists.h"

#include "core/random.h"
#include "core/text.h"
#include "core/units.h"
#include <gnuradio/uwbphy/core/options.h>

#include <fmt/ranges.h>

#include <algorithm>
#include <array>

namespace gr::uwbphy {
namespace {

constexpr std::array field_names{"sync", "sfd", "sts", "phr", "data", "training", "rsf", "rif"};
/// The options outside the groups `phy` and `sts` that another sender may have.
constexpr std::array sender_faults{
    "ppm",  "cfo",       "multipath", "phase-noise", "phase-noise-width",
    "pull", "pull-time", "drift",     "field-levels"};
/// Each of these moves a sender off the wanted signal's `carrier`.
constexpr std::array sender_places{"channel", "pac-channel", "nb-channel", "piconet", "band"};
constexpr std::size_t most_other_senders = 16;

template <std::size_t Count>
bool is_listed(std::string_view name, const std::array<const char*, Count>& names)
{
    return std::find(names.begin(), names.end(), name) != names.end();
}

option_values entries_of(std::string_view list)
{
    option_values entries;
    for (const std::string_view entry : split(list, ", \t")) {
        const std::size_t sign = entry.find_first_of("=:");
        if (sign == std::string_view::npos || sign + 1 == entry.size())
            refuse("{} has no value; write each entry as NAME=VALUE", quote(entry));
        std::string name = lower_case(entry.substr(0, sign));
        std::replace(name.begin(), name.end(), '_', '-');
        if (!entries.emplace(name, entry.substr(sign + 1)).second)
            refuse("{} comes twice; give it once", quote(name));
    }
    return entries;
}

double entry_number(std::string_view name, std::string_view text, double lowest, double highest,
                    std::string_view unit = {})
{
    const std::optional<double> value = parse_quantity(text, unit);
    if (!value || *value < lowest || *value > highest)
        refuse("{} cannot be {}; it takes {:g} to {:g}{}{}", name, quote(text), lowest, highest,
               unit.empty() ? "" : " ", unit);
    return *value;
}

/// One time, or FROM:TO.
std::pair<double, double> start_range_s(std::string_view text)
{
    const std::size_t colon = text.find(':');
    const double earliest = entry_number("start", text.substr(0, colon), -1, 1e4, "s");
    if (colon == std::string_view::npos)
        return {earliest, earliest};
    return {earliest, entry_number("the end of start", text.substr(colon + 1), earliest, 1e4, "s")};
}

/// What a sender with these entries takes over from the wanted signal.
option_values inherited_options(const settings& wanted, const option_values& own)
{
    const bool has_own_phy = own.contains("phy") || own.contains("profile");
    const bool has_own_place = std::any_of(sender_places.begin(), sender_places.end(),
                                           [&](const char* name) { return own.contains(name); });
    option_values inherited;
    for (const auto& [name, value] : wanted.edited(&typed_options::drop_sts_schedule).given()) {
        const option& row = find_option(name);
        const bool is_of_frames = row.group == option_group::phy || row.group == option_group::sts;
        const bool is_private =
            row.type == option_type::secret || name == "pulse" || name == "pulse-rate";
        if (name == "carrier" ? !has_own_place
                              : name == "pac-channel" || name == "multipath" ||
                                    (is_of_frames && !is_private && !has_own_phy))
            inherited.emplace(name, value);
    }
    if (!wanted->pac_channel) // even the default overrides the channel of a profile
        inherited["channel"] = wanted.text("channel");
    return inherited;
}

other_sender sender_from(option_values own, const settings& wanted, std::size_t number)
{
    other_sender sender;
    if (const auto level = own.extract("level"))
        sender.level_db = entry_number("level", level.mapped(), -60, 60, "dB");
    if (const auto duty = own.extract("duty"))
        sender.duty = entry_number("duty", duty.mapped(), 1e-4, 1);
    if (const auto size = own.extract("octets"))
        sender.psdu_octets = std::llround(entry_number("octets", size.mapped(), 0, 65535));
    if (const auto start = own.extract("start"))
        sender.start_s = start_range_s(start.mapped());

    option_values base = inherited_options(wanted, own);
    base.insert(own.extract("profile"));
    sender.options = settings{base};
    for (const auto& [name, value] : own) {
        const option_group group = find_option(name).group;
        if (group != option_group::phy && group != option_group::sts &&
            !is_listed(name, sender_faults))
            refuse("a sender cannot have {}; it takes level, duty, start, octets, the PHY and STS "
                   "options, {}",
                   name, fmt::join(sender_faults, ", "));
        sender.options = sender.options.with(name, value);
    }
    // With the default key, its STS would correlate with the wanted signal's.
    if (!sender.options->sts_key.given && !sender.options->sts_keys_path &&
        !sender.options->fira_session)
        sender.options = sender.options.edited([&](typed_options& values) {
            values.sts_key.given = random_source{number}.payload(values.sts_key().size());
        });
    return sender;
}

} // namespace

field_levels::field_levels(const settings& options)
{
    try {
        for (const auto& [name, text] : entries_of(options->field_levels.value_or(""))) {
            if (!is_listed(name, field_names))
                refuse("there is no field {}; use {}", quote(name), fmt::join(field_names, ", "));
            gains_[name] = std::sqrt(power_from_db(entry_number(name, text, -60, 20, "dB")));
        }
    } catch (const input_error& error) {
        refuse("in --field-levels, {}", error.what());
    }
}

double field_levels::gain_of(std::string_view field) const
{
    const auto found = gains_.find(lower_case(field.substr(0, field.find(' '))));
    return found == gains_.end() ? 1 : found->second;
}

double field_levels::highest_gain() const
{
    double highest = 1;
    for (const auto& entry : gains_)
        highest = std::max(highest, entry.second);
    return highest;
}

std::vector<other_sender> other_senders_in(const settings& options)
{
    std::vector<other_sender> senders;
    const std::string list = options->other_senders.value_or("");
    for (const std::string_view entries : split(list, ";")) {
        if (trim(entries).empty() || lower_case(trim(entries)) == "none")
            continue;
        if (senders.size() == most_other_senders)
            refuse("--other-senders lists too many; give up to {}", most_other_senders);
        try {
            senders.push_back(sender_from(entries_of(entries), options, senders.size()));
        } catch (const input_error& error) {
            refuse("in sender {} of --other-senders, {}", senders.size() + 1, error.what());
        }
    }
    return senders;
}

} // namespace gr::uwbphy
