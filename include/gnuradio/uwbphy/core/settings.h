#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace gr::uwbphy {

/// Option names and their values, as a user would type them.
using option_values = std::map<std::string, std::string>;

/// A checked set of options. Those not given read as the table's defaults.
class settings
{
public:
    settings() = default;
    /// Applies `profile` first and the other values over it; empty values count as not given.
    /// Throws input_error.
    explicit settings(const option_values& values);

    /// A copy with one option replaced.
    [[nodiscard]] settings with(std::string_view name, std::string_view value) const;

    /// A copy with one frame's own options over it. Throws input_error, also for an option that
    /// cannot change from frame to frame.
    [[nodiscard]] settings for_frame(const option_values& values) const;

    /// Whether the user or the profile gave the option.
    [[nodiscard]] bool has(std::string_view name) const;
    [[nodiscard]] const option_values& given() const { return given_; }

    [[nodiscard]] std::string text(std::string_view name) const;
    [[nodiscard]] bool flag(std::string_view name) const;
    [[nodiscard]] std::int64_t integer(std::string_view name) const;
    [[nodiscard]] double number(std::string_view name) const;
    /// Nothing if the option was not given and has no default.
    [[nodiscard]] std::optional<double> optional_number(std::string_view name) const;

private:
    void set(std::string_view name, std::string_view value);

    option_values given_;
};

} // namespace gr::uwbphy
