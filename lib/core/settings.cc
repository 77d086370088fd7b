#include <gnuradio/uwbphy/core/settings.h>

#include "core/option_field.h"
#include <gnuradio/uwbphy/core/options.h>
#include <gnuradio/uwbphy/core/profiles.h>

#include <array>

namespace gr::uwbphy {
namespace {

/// Pairs of options that say the same thing in two ways. Setting one displaces the other.
const auto& rival_options()
{
    static const std::array pairs{
        std::pair{&find_option("code"), &find_option("preamble-id")},
        std::pair{&find_option("channel"), &find_option("pac-channel")},
        std::pair{&find_option("multipath"), &find_option("impulse-response")}};
    return pairs;
}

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
    for (const auto& [usual, other] : rival_options()) {
        const auto given = named.find(std::string{usual->name});
        if (given == named.end() || !named.contains(std::string{other->name}))
            continue;
        if (usual->canonical(given->second) != usual->default_value)
            refuse("--{} and --{} cannot go together; give one of them", usual->name, other->name);
        named.erase(given);
    }
    return named;
}

std::string_view default_text(const option& row, phy_kind phy)
{
    for (const auto& [name, fallback] : row.phy_defaults)
        if (name == name_of(phy))
            return fallback;
    return row.default_value;
}

void set_defaults(typed_options& values)
{
    for (const option& row : option_table())
        if (row.field)
            row.field->set_default(values, default_text(row, values.phy()));
}

void give_text(typed_options& values, std::string_view name, std::string_view text)
{
    const option& row = find_option(name);
    if (!row.field)
        throw input_error("a profile cannot be applied over other settings; give it with them");
    row.field->give(values, row.canonical(text));
}

/// Where an edit has left both of a pair of rivals given, the older one gives way.
void settle_rivals(const typed_options& before, typed_options& after)
{
    for (const auto& [usual, other] : rival_options())
        if (other->field->text(after) && usual->field->text(after))
            (other->field->text(before) ? other : usual)->field->take_back(after);
}

} // namespace

settings::settings()
{
    static const auto defaults = [] {
        auto values = std::make_shared<typed_options>();
        set_defaults(*values);
        return values;
    }();
    values_ = defaults;
}

settings::settings(const option_values& values) : settings()
{
    const auto lay_over = [&](const option_values& layer) {
        *this = edited([&](typed_options& own) {
            for (const auto& [name, text] : layer)
                give_text(own, name, text);
        });
    };
    option_values named = named_as_in_table(values);
    if (const auto base = named.extract("profile"))
        lay_over(named_as_in_table(load_profile(base.mapped()).options));
    lay_over(named);
}

settings settings::edited(const std::function<void(typed_options&)>& edit) const
{
    auto values = std::make_shared<typed_options>(*values_);
    edit(*values);
    settle_rivals(*values_, *values);
    if (values->phy() != values_->phy())
        set_defaults(*values);
    for (const option& row : option_table()) {
        const bool has_range = row.type == option_type::integer || row.type == option_type::number;
        if (const std::optional<double> given =
                has_range ? row.field->number(*values) : std::nullopt;
            given && !(*given >= row.minimum && *given <= row.maximum))
            static_cast<void>(row.canonical(spelled(*given))); // throws, and gives the range
    }
    settings changed;
    changed.values_ = std::move(values);
    return changed;
}

settings settings::with(std::string_view name, std::string_view value) const
{
    return edited([&](typed_options& own) { give_text(own, name, value); });
}

settings settings::for_frame(const option_values& values) const
{
    const option_values named = named_as_in_table(values);
    return edited([&](typed_options& own) {
        if (named.contains("psr"))
            own.psr_by_rate.reset();
        for (const auto& [name, text] : named) {
            if (!find_option(name).per_frame)
                refuse("--{} cannot change from frame to frame; set it for the whole stream", name);
            give_text(own, name, text);
        }
        const std::size_t secrets = named.count("sts-key") + named.count("sts-iv");
        if (secrets == 1 && (own.sts_keys_path || own.fira_session))
            throw input_error("with --sts-keys or --fira-session, a frame's own sts_key and sts_iv "
                              "must come together");
        if (secrets > 0) // a frame's own key and IV are meant as they are
            own.drop_sts_schedule();
    });
}

bool settings::has(std::string_view name) const
{
    const option& row = find_option(name);
    return row.field && row.field->text(*values_);
}

option_values settings::given() const
{
    option_values all;
    for (const option& row : option_table())
        if (std::optional<std::string> text = row.field ? row.field->text(*values_) : std::nullopt)
            all.emplace(row.name, std::move(*text));
    return all;
}

std::string settings::text(std::string_view name) const
{
    const option& row = find_option(name);
    return has(name) ? *row.field->text(*values_) : std::string{default_text(row, values_->phy())};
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
