#include "sync/ambiguity_check.h"

#include "core/units.h"
#include "dsp/vector_ops.h"

#include <algorithm>
#include <array>

namespace gr::uwbphy::sync {
namespace {

/// Of the few strongest paths, the strongest first.
std::vector<std::int64_t> strong_peaks(std::vector<float> powers, double tap_noise,
                                       std::int64_t apart_taps)
{
    constexpr std::size_t most_peaks = 5;
    constexpr double least_share = 0.03; // chosen, as the next
    constexpr double least_snr = 30;
    const double least_power = std::max(
        least_share * *std::max_element(powers.begin(), powers.end()), least_snr * tap_noise);
    std::vector<std::int64_t> peaks;
    while (peaks.size() < most_peaks) {
        const std::int64_t peak = std::max_element(powers.begin(), powers.end()) - powers.begin();
        if (!(powers[peak] > least_power))
            break;
        peaks.push_back(peak);
        std::fill(powers.begin() + std::max<std::int64_t>(peak - apart_taps, 0),
                  powers.begin() + std::min(peak + apart_taps + 1, std::ssize(powers)), 0.0F);
    }
    return peaks;
}

} // namespace

ambiguity_check::ambiguity_check(frame_sampler& sampler, const preamble& wanted)
    : sampler_(sampler),
      period_taps_(wanted.period_chips() * sampler.taps_per_chip()),
      pulses_(pulse_taps(wanted.symbol, sampler.taps_per_chip()))
{
    std::vector<float> sums(2 * period_taps_);
    for (const kernels::shifted_tap one : pulses_)
        for (const kernels::shifted_tap other : pulses_)
            sums[period_taps_ + one.offset - other.offset] += one.weight * other.weight;
    for (std::int64_t lag = -period_taps_; lag < period_taps_; ++lag)
        if (sums[period_taps_ + lag] != 0)
            autocorrelation_.emplace_back(lag, sums[period_taps_ + lag]);
}

double ambiguity_check::nats_for(const channel_estimate& channel, std::int64_t peak,
                                 int later_symbols, double variance) const
{
    const auto factor_of = [&](std::int64_t symbol) {
        return symbol < 0 ? 1.0F : static_cast<float>(sfd_[symbol]);
    };
    // What the symbol after, the symbol itself and the one before put into its correlation.
    std::array<sample, 3> shares{};
    for (std::int64_t n = 0; n < std::ssize(shares); ++n)
        for (const auto& [lag, weight] : autocorrelation_)
            if (const std::int64_t tap = peak + (n - 1) * period_taps_ + lag;
                tap >= 0 && tap < period_taps_)
                shares[n] += weight * channel.response[tap];

    const auto pulses = static_cast<float>(pulses_.size());
    double nats = 0;
    for (std::int64_t symbol = -1; symbol + 1 < std::ssize(sfd_); ++symbol) {
        sample rest;
        for (const kernels::shifted_tap pulse : pulses_)
            rest += pulse.weight * taps_[(symbol + 1) * period_taps_ + pulse.offset + peak];
        for (std::int64_t n = 0; n < std::ssize(shares); ++n)
            rest -= factor_of(symbol + 1 - n) * shares[n];
        const sample change = pulses * channel.response[peak] *
                              (factor_of(symbol - later_symbols) - factor_of(symbol));
        nats += (std::norm(rest) - std::norm(rest - change)) / variance;
    }
    return nats;
}

bool ambiguity_check::is_ambiguous(const acquisition& acquired, const channel_estimate& channel,
                                   const carrier_timing_tracker& used)
{
    constexpr double clear_nats = 10; // a path in its own symbol passes with a chance below e⁻¹⁰
    constexpr double model_error = 0.1; // chosen, of the strongest path's amplitude
    const std::int64_t chip_taps = sampler_.taps_per_chip();
    std::vector<float> powers(channel.response.size());
    dsp::powers_of(channel.response, powers.data());
    const std::vector<std::int64_t> peaks = strong_peaks(powers, channel.tap_noise, 2 * chip_taps);
    const std::int64_t first = std::clamp<std::int64_t>(
        channel.zero_tap + std::llround(acquired.path.tap), 0, period_taps_ - 1);
    if (peaks.empty() || (peaks.size() == 1 && std::abs(peaks[0] - first) <= chip_taps))
        return false;

    constexpr std::size_t most_symbols = 16;
    sfd_ =
        std::span{acquired.sfd.factors}.first(std::min(acquired.sfd.factors.size(), most_symbols));
    taps_.resize((std::ssize(sfd_) + 1) * period_taps_);
    sampler_.read(used, acquired.sfd_chip * chip_taps - period_taps_ - channel.zero_tap, taps_);
    const auto pulses = static_cast<double>(pulses_.size());
    const double variance =
        pulses * channel.noise_density + square(model_error * pulses) * powers[peaks[0]];
    return nats_for(channel, first, 1, variance) > clear_nats ||
           std::any_of(peaks.begin(), peaks.end(), [&](std::int64_t peak) {
               return nats_for(channel, peak, -1, variance) > clear_nats;
           });
}

} // namespace gr::uwbphy::sync
