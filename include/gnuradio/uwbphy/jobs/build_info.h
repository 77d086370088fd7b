#pragma once

#include <string>

namespace gr::uwbphy {

[[nodiscard]] std::string version();

/// The SIMD target that the kernels run on, on this machine, such as `AVX2`.
[[nodiscard]] std::string simd_target();

/// Keeps the whole process to that target, or to the portable code for `scalar`. Call it before any
/// other work. Throws input_error if the machine has none such.
void choose_simd_target(const std::string& name);

} // namespace gr::uwbphy
