#pragma once

#include <string>

namespace gr::uwbphy {

[[nodiscard]] std::string version();

/// The SIMD target that the kernels run on, on this machine, such as `AVX2`.
[[nodiscard]] std::string simd_target();

} // namespace gr::uwbphy
