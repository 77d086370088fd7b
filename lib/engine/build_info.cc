#include <gnuradio/uwbphy/engine/build_info.h>

#include "kernels/kernels.h"

namespace gr::uwbphy {

std::string version() { return UWBPHY_VERSION; }

std::string simd_target() { return kernels::target_name(); }

} // namespace gr::uwbphy
