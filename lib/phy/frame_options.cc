#include "phy/frame_options.h"

#include <gnuradio/uwbphy/core/options.h>

#include <fmt/format.h>

#include <algorithm>

namespace gr::uwbphy::phy {
namespace {

std::string spelled(const report_value& value)
{
    if (const auto* text = std::get_if<std::string>(&value))
        return *text;
    if (const auto* flag = std::get_if<bool>(&value))
        return *flag ? "true" : "false";
    if (const auto* whole = std::get_if<std::int64_t>(&value))
        return std::to_string(*whole);
    if (const auto* number = std::get_if<double>(&value))
        return fmt::format("{}", *number);
    return {};
}

} // namespace

option_values options_of(const frame_report& frame)
{
    option_values values;
    for (const report_entry& entry : frame.mode) {
        std::string name = entry.key == "carrier_hz" ? "carrier" : entry.key;
        std::replace(name.begin(), name.end(), '_', '-');
        const bool is_option = std::any_of(option_table().begin(), option_table().end(),
                                           [&](const option& row) { return row.name == name; });
        if (std::string text = spelled(entry.value); is_option && !text.empty())
            values[name] = std::move(text);
    }
    for (const char* place : {"channel", "nb-channel", "piconet"})
        if (values.contains(place))
            values.erase("carrier");
    // These rates follow from the other options.
    if (values.contains("piconet") || values["phy"] == "oqpsk")
        values.erase("rate");
    if (const auto gap = values.find("sts-gap");
        gap != values.end() && values.contains("sts-gap-index"))
        gap->second = fmt::format("{0},{0},{0},{0}", gap->second);
    if (const auto psr = values.find("psr"); psr != values.end())
        psr->second =
            std::to_string(std::clamp(std::stoi(psr->second), values["phy"] == "ook" ? 8 : 16,
                                      static_cast<int>(find_option("psr").maximum)));
    return values;
}

settings overlaid(settings base, const option_values& values)
{
    for (const auto& [name, value] : values)
        base = base.with(name, value);
    return base;
}

settings without_frame_options(const settings& options)
{
    option_values kept = options.given();
    std::erase_if(kept, [](const auto& entry) {
        const option& row = find_option(entry.first);
        return row.per_frame && row.type != option_type::secret;
    });
    return settings{kept};
}

settings without_frame_options_or_keys(const settings& options)
{
    option_values kept = without_frame_options(options).given();
    std::erase_if(kept, [](const auto& entry) {
        return find_option(entry.first).group == option_group::sts;
    });
    return settings{kept};
}

} // namespace gr::uwbphy::phy
