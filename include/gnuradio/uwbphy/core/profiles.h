#pragma once

#include <gnuradio/uwbphy/core/settings.h>

#include <span>
#include <string>

namespace gr::uwbphy {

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

} // namespace gr::uwbphy
