#include "coding/soft_bits.h"

#include <volk/volk.h>

#include <algorithm>
#include <cmath>

namespace gr::uwbphy::coding {

void quantise(soft_span soft, float rms_steps, std::vector<std::int8_t>& steps)
{
    constexpr std::size_t measured_values = 2048; // enough to know the scale
    const soft_span measured = soft.first(std::min(soft.size(), measured_values));
    float energy = 0;
    volk_32f_x2_dot_prod_32f_u(&energy, measured.data(), measured.data(), measured.size());
    const float scale = rms_steps * std::sqrt(static_cast<float>(measured.size()) / energy);
    steps.resize(soft.size());
    volk_32f_s32f_convert_8i_u(steps.data(), soft.data(), std::isfinite(scale) ? scale : 0,
                               soft.size());
}

} // namespace gr::uwbphy::coding
