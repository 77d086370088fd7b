#include "dsp/interpolator.h"
#include "dsp/vector_ops.h"
#include <gnuradio/uwbphy/ranging/chain_learner.h>

#include <algorithm>

namespace gr::uwbphy {
namespace {

/// On each side of the peak. A filter of 400 MHz has rung down by 50 dB there.
constexpr std::int64_t reach_taps = 56;

double peak_of(std::span<const sample> taps)
{
    auto peak = static_cast<double>(dsp::strongest(taps));
    const auto height = [&](double tap) { return std::abs(dsp::value_between(taps, tap)); };
    for (const double step : {1.0, 0.25, 0.125})
        peak += step * dsp::parabolic_peak(height(peak - step), height(peak), height(peak + step));
    return peak;
}

} // namespace

void chain_learner::add(const impulse_response& response)
{
    if (sum_.empty()) {
        sum_.resize(2 * reach_taps + 1);
        tap_rate_hz_ = response.tap_rate_hz;
    }
    if (response.tap_rate_hz != tap_rate_hz_)
        return;
    const double peak = peak_of(response.taps);
    const sample back = std::conj(dsp::value_between(response.taps, peak));
    for (std::int64_t tap = -reach_taps; tap <= reach_taps; ++tap)
        sum_[tap + reach_taps] +=
            back * dsp::value_between(response.taps, peak + static_cast<double>(tap));
    later_s_.push_back((peak - response.first_path_tap) / tap_rate_hz_);
}

std::optional<chain_learner::result> chain_learner::learnt() const
{
    if (sum_.empty() || !std::isnormal(sum_[reach_taps].real()))
        return std::nullopt;
    std::vector<sample> taps = sum_;
    dsp::scale(taps, 1 / sum_[reach_taps].real());
    std::vector<double> later_s = later_s_;
    const auto median = later_s.begin() + std::ssize(later_s) / 2;
    std::ranges::nth_element(later_s, median);
    // The reference pulse has 0.97 of its energy in these taps, and 0.89 behind 400 MHz.
    constexpr double least_main_share = 0.8;
    // A filter rings on both sides of the peak, and a room only after it. Chosen: above the tail of
    // a DW1000's pulse.
    constexpr double most_late_share = 0.1;
    const double before = dsp::energy(std::span{taps}.first(reach_taps - 2)) / dsp::energy(taps);
    const double after = dsp::energy(std::span{taps}.last(reach_taps - 2)) / dsp::energy(taps);
    const bool has_echoes =
        1 - before - after < least_main_share || after - before > most_late_share;
    return result{std::move(taps), tap_rate_hz_, *median, has_echoes};
}

} // namespace gr::uwbphy
