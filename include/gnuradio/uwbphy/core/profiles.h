#pragma once

#include <gnuradio/uwbphy/core/settings.h>

#include <span>
#include <string>

namespace gr::uwbphy {

inline constexpr std::size_t largest_profile_bytes = 1U << 20U;

/// Named settings.
struct profile {
    std::string name;
    std::string about;
    option_values options;

    /// The text of a profile file that load_profile() reads back, except that keys are not shown.
    [[nodiscard]] std::string to_json() const;
};

[[nodiscard]] std::span<const profile> built_in_profiles();

/// A built-in profile by name, or else a profile file. Throws input_error.
[[nodiscard]] profile load_profile(const std::string& name_or_path);

/// The text of a profile file with these options set, and all else as it is, its comments and keys
/// too. An empty value unsets its option. Throws input_error if the file is no profile.
[[nodiscard]] std::string edited_profile(const std::string& path, const option_values& changes);

} // namespace gr::uwbphy
