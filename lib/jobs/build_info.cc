#include <gnuradio/uwbphy/jobs/build_info.h>

#include "core/text.h"
#include "kernels/kernels.h"
#include <gnuradio/uwbphy/core/error.h>

#include <fmt/ranges.h>

namespace gr::uwbphy {

std::string version() { return UWBPHY_VERSION; }

std::string simd_target() { return kernels::target_name(); }

void choose_simd_target(const std::string& name)
{
    if (!kernels::choose_target(lower_case(name)))
        throw input_error(fmt::format("this machine has no SIMD target {}; it has {}", quote(name),
                                      fmt::join(kernels::target_choices(), ", ")));
}

} // namespace gr::uwbphy
