#include "sync/despreader.h"

#include <algorithm>

namespace gr::uwbphy::sync {

despreader::despreader(std::span<const std::int8_t> symbol, int samples_per_chip)
    : two_periods_(2 * symbol.size() * samples_per_chip)
{
    const auto empty_chips = std::count(symbol.begin(), symbol.end(), 0);
    const auto pulses = static_cast<float>(std::ssize(symbol) - empty_chips);
    const auto period = static_cast<std::uint32_t>(period_samples());
    for (std::uint32_t chip = 0; chip < symbol.size(); ++chip) {
        if (symbol[chip] == 0)
            continue;
        const auto sign = static_cast<float>(symbol[chip]);
        correlating_.push_back({chip * samples_per_chip, sign / pulses});
        convolving_.push_back({period - chip * samples_per_chip, sign});
    }
}

void despreader::despread(std::span<const sample> period, std::span<sample> response)
{
    apply(correlating_, period, response);
}

void despreader::spread(std::span<const sample> response, std::span<sample> period)
{
    apply(convolving_, response, period);
}

void despreader::apply(std::span<const kernels::shifted_tap> taps, std::span<const sample> in,
                       std::span<sample> out)
{
    std::copy(in.begin(), in.end(), std::copy(in.begin(), in.end(), two_periods_.begin()));
    kernels::sum_shifted(two_periods_.data(), taps, out);
}

} // namespace gr::uwbphy::sync
