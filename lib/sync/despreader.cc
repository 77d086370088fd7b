#include "sync/despreader.h"

#include <algorithm>

namespace gr::uwbphy::sync {

despreader::despreader(std::span<const std::int8_t> symbol, int samples_per_chip)
    : route_(walsh_route::find(symbol, samples_per_chip)),
      two_periods_(2 * symbol.size() * samples_per_chip)
{
    const auto empty_chips = std::count(symbol.begin(), symbol.end(), 0);
    const auto pulses = static_cast<float>(std::ssize(symbol) - empty_chips);
    for (std::uint32_t chip = 0; chip < symbol.size(); ++chip)
        if (symbol[chip] != 0)
            pulses_.push_back({chip * samples_per_chip, static_cast<float>(symbol[chip]) / pulses});
}

void despreader::despread(std::span<const sample> period, std::span<sample> response)
{
    if (route_)
        return route_->despread(period.data(), response.data());
    std::copy(period.begin(), period.end(),
              std::copy(period.begin(), period.end(), two_periods_.begin()));
    kernels::sum_shifted(two_periods_.data(), pulses_, response);
}

} // namespace gr::uwbphy::sync
