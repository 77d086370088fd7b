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
    const auto found = given_.find(std::string{row.name});
    return found == given_.end() ? std::string{row.default_value} : found->second;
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
