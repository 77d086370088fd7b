#include "core/environments.h"

namespace gr::uwbphy {
namespace {

struct environment {
    std::string_view name;
    option_values options;
};

/// The multipath models are those of 802.15.4a for each kind of building, with a line of sight. The
/// pull is that of a recorded DW1000. The other values are plausible examples, not survey results.
const std::vector<environment>& environments()
{
    static const std::vector<environment> all{
        {"none", {}},
        {"home",
         {{"multipath", "4a-cm1"}, {"wifi", "20"}, {"wifi-width", "80"}, {"wifi-duty", "0.1"}}},
        {"office",
         {{"multipath", "4a-cm3"}, {"wifi", "30"}, {"wifi-width", "160"}, {"wifi-duty", "0.4"}}},
        {"factory", {{"multipath", "4a-cm7"}, {"impulses", "43"}, {"hopper", "20"}}},
        {"crowd",
         {{"multipath", "4a-cm3"},
          {"other-senders", "profile=bprf-2,code=10;profile=bprf-2,code=11,level=6;"
                            "profile=bprf-2,code=12,level=-6"}}},
        {"cheap-radio",
         {{"phase-noise", "-85"},
          {"pull", "0.7"},
          {"pull-time", "2e-6"},
          {"iq-gain", "0.5"},
          {"iq-phase", "5"},
          {"dc", "10"},
          {"dc-wander", "1e3"},
          {"ripple", "0.5"}}}};
    return all;
}

} // namespace

std::vector<std::string_view> environment_names()
{
    std::vector<std::string_view> names;
    for (const environment& known : environments())
        names.push_back(known.name);
    return names;
}

settings with_environment(const settings& options)
{
    settings filled = options;
    for (const environment& known : environments()) {
        if (known.name != options->environment())
            continue;
        for (const auto& [name, value] : known.options)
            if (!options.has(name) && !(name == "multipath" && options->impulse_response))
                filled = filled.with(name, value);
    }
    return filled;
}

} // namespace gr::uwbphy
