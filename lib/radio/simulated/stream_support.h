#pragma once

#include "kernels/kernels.h"

#include <SoapySDR/Errors.h>

#include <algorithm>
#include <chrono>
#include <thread>

namespace gr::uwbphy::radio::simulated {

template <typename Attempt>
int retry_for(long timeout_us, Attempt attempt)
{
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::microseconds{timeout_us};
    int result = attempt();
    for (int pause_us = 20;
         result == SOAPY_SDR_TIMEOUT && std::chrono::steady_clock::now() < deadline;
         pause_us = std::min(2 * pause_us, 2000)) {
        std::this_thread::sleep_for(std::chrono::microseconds{pause_us});
        result = attempt();
    }
    return result;
}

/// I and Q saturate on their own, as in a converter.
inline void saturate(std::span<const sample> samples, sample* out)
{
    std::transform(kernels::as_floats(samples.data()),
                   kernels::as_floats(samples.data() + samples.size()), kernels::as_floats(out),
                   [](float value) { return std::min(std::max(value, -1.0F), 1.0F); });
}

} // namespace gr::uwbphy::radio::simulated
