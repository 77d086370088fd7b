#include <gnuradio/uwbphy/core/settings.h>

#include "core/text.h"
#include <gnuradio/uwbphy/core/error.h>
#include <gnuradio/uwbphy/core/options.h>
#include <gnuradio/uwbphy/core/profiles.h>

#include <fmt/core.h>

#include <array>

namespace gr::uwbphy {
namespace {

/// Pairs of options that say the same thing in two ways. Setting one displaces the other.
constexpr std::array<std::array<const char*, 2>, 3> rival_options{
    {{"code", "preamble-id"}, {"channel", "pac-channel"}, {"multipath", "impulse-response"}}};

/// Canonical names, without the empty values.
option_values named_as_in_table(const option_values& values)
{
    option_values named;
    for (const auto& [name, value] : values) {
        const option& row = find_option(name);
        if (!trim(value).empty())
            named[std::string{row.name}] = value;
    }
    // A rival left at its default, as a form would pass it, gives way.
    for (const auto& [usual, other] : rival_options) {
        if (!named.contains(usual) || !named.contains(other))
            continue;
        const option& row = find_option(usual);
        if (row.canonical(named[usual]) != row.default_value)
            throw input_error(
                fmt::format("--{} and --{} cannot go together; give one of them", usual, other));
        named.erase(usual);
    }
    return named;
}

} // namespace

settings::settings(const option_values& values)
{
    option_values named = named_as_in_table(values);
    if (const auto base = named.extract("profile"))
        for (const auto& [name, value] : named_as_in_table(load_profile(base.mapped()).options))
            set(name, value);
    for (const auto& [name, value] : named)
        set(name, value);
}

settings settings::with(std::string_view name, std::string_view value) const
{
    settings changed = *this;
    changed.set(name, value);
    return changed;
}

settings settings::for_frame(const option_values& values) const
{
    settings changed = *this;
    const option_values named = named_as_in_table(values);
    if (named.contains("psr"))
        changed.given_.erase("psr-by-rate");
    for (const auto& [name, value] : named) {
        if (!find_option(name).per_frame)
            throw input_error(fmt::format(
                "--{} cannot change from frame to frame; set it for the whole stream", name));
        changed.set(name, value);
    }
    if (named.contains("sts-key") || named.contains("sts-iv")) {
        const bool has_both = named.contains("sts-key") && named.contains("sts-iv");
        if (!has_both && (has("sts-keys") || has("fira-session")))
            throw input_error("with --sts-keys or --fira-session, a frame's own sts_key and sts_iv "
                              "must come together");
        // A frame's own key and IV are meant as they are.
        for (const char* schedule : {"sts-advance", "sts-step", "sts-keys", "fira-session"})
            changed.given_.erase(schedule);
    }
    return changed;
}

void settings::set(std::string_view name, std::string_view value)
{
    const option& row = find_option(name);
    if (row.name == "profile")
        throw input_error("a profile cannot be applied over other settings; give it with them");
    given_[std::string{row.name}] = row.canonical(value);
    for (const auto& [usual, other] : rival_options) {
        if (row.name == usual)
            given_.erase(other);
        else if (row.name == other)
            given_.erase(usual);
    }
}

bool settings::has(std::string_view name) const
{
    return given_.contains(std::string{find_option(name).name});
}

std::string settings::text(std::string_view name) const
{
    const option& row = find_option(name);
    if (const auto found = given_.find(std::string{row.name}); found != given_.end())
        return found->second;
    for (const auto& [phy, fallback] : row.phy_defaults)
        if (phy == text("phy"))
            return std::string{fallback};
    return std::string{row.default_value};
}

bool settings::flag(std::string_view name) const { return text(name) == "true"; }

std::int64_t settings::integer(std::string_view name) const
{
    return static_cast<std::int64_t>(number(name));
}

double settings::number(std::string_view name) const { return optional_number(name).value(); }

std::optional<double> settings::optional_number(std::string_view name) const
{
    return parse_number(text(name));
}

} // namespace gr::uwbphy
