#include "rx/lone_frame.h"

#include "core/units.h"
#include "dsp/vector_ops.h"

#include <algorithm>

namespace gr::uwbphy::rx {
namespace {

constexpr double probe_s = 4e-6;
/// Four deviations of the ratio of two probes of 4000 samples of noise.
constexpr double chance_share = 0.09;

constexpr double chip_rate_hz = 499.2e6; ///< of every PHY whose frames are cancelled

/// A weak frame adds so little to the noise that another would show beside it.
bool is_weak_and_alone(const frame_report& frame, dsp::sample_window& stream, std::int64_t earlier,
                       std::int64_t first)
{
    const std::int64_t count = std::llround(probe_s * frame.sample_rate_hz);
    const std::int64_t start = frame.fields.front().start.whole;
    const auto power_at = [&](std::int64_t at) { return dsp::mean_power(stream.read(at, count)); };
    double least = std::numeric_limits<double>::infinity();
    for (const std::int64_t at : {earlier, start - count})
        least = at >= first ? std::min(least, power_at(at)) : least;
    double most = 0;
    const std::int64_t length = frame.fields.back().end.whole - start;
    const std::int64_t probes = std::clamp<std::int64_t>(length / (8 * count), 1, 16);
    for (std::int64_t probe = 0; probe < probes; ++probe) {
        const double power = power_at(start + (2 * probe + 1) * length / (2 * probes) - count / 2);
        most = std::max(most, power);
        least = std::min(least, power);
    }
    return most < (1 + chance_share) * least + power_from_db(frame.level_dbfs);
}

/// The factor on the thresholds below, which are for two samples a chip. At a lower rate, a probe's
/// scatter grows as the root of the ratio of the rates. Another frame's share of the power grows as
/// that ratio itself, so it still shows.
double scatter_of(const frame_report& frame)
{
    return std::sqrt(std::max(2 * chip_rate_hz / frame.sample_rate_hz, 1.0));
}

/// A stronger frame could hide another in a field that is weaker than its SYNC. So each field must
/// have just the power of SYNC, as those of BPRF do. The probes span whole symbols of a header.
bool has_only_own_power(const frame_report& frame, dsp::sample_window& stream, double noise_power)
{
    constexpr double symbol_s = 512 / chip_rate_hz;
    constexpr std::int64_t probe_symbols = 8;
    constexpr std::int64_t symbols_per_probe = 24;
    // Page's CUSUM finds a smaller excess that lasts. Both are chosen, for a frame at 0 dB, which
    // adds 0.06 of the noise.
    constexpr double usual_share = 0.02;
    constexpr double lasting_share = 0.06;
    double lasting = 0;
    const double symbol_samples = symbol_s * frame.sample_rate_hz;
    const double expected = noise_power + power_from_db(frame.level_dbfs);
    const double unit = scatter_of(frame) * noise_power;
    for (const received_field& field : frame.fields) {
        // An STS has a gap of one such symbol at each end.
        const std::int64_t symbols =
            floor_to_int(static_cast<double>(field.end.whole - field.start.whole) /
                         symbol_samples) -
            2;
        const std::int64_t probes = std::clamp<std::int64_t>(symbols / symbols_per_probe, 1, 8);
        for (std::int64_t probe = 0; probe < probes && symbols >= probe_symbols; ++probe) {
            const std::int64_t symbol =
                1 + (2 * probe + 1) * (symbols - probe_symbols) / (2 * probes);
            const sample_time from = field.start + static_cast<double>(symbol) * symbol_samples;
            const double excess = dsp::mean_power(stream.read(
                                      from.whole, ceil_to_int(probe_symbols * symbol_samples))) -
                                  expected;
            lasting = std::max(lasting + excess - usual_share * unit, 0.0);
            if (lasting > lasting_share * unit || excess < -2 * chance_share * unit)
                return false;
        }
    }
    return true;
}

} // namespace

bool is_clearly_alone(const frame_report& frame, dsp::sample_window& stream, std::int64_t earlier,
                      std::int64_t first, std::int64_t end)
{
    constexpr double weak_ep_n0_db = 3;  // chosen
    constexpr double most_ep_n0_db = 14; // beyond it, a frame's own power scatters too much
    if (frame.ep_n0_db <= weak_ep_n0_db)
        return is_weak_and_alone(frame, stream, earlier, first);
    const std::int64_t count = std::llround(2 * probe_s * frame.sample_rate_hz);
    const std::int64_t echo_samples = count / 16;
    const std::int64_t after = frame.fields.back().end.whole + echo_samples;
    if (frame.ep_n0_db > most_ep_n0_db || earlier < first || after + count > end)
        return false;
    std::array<double, 3> beside{};
    std::ranges::transform(
        std::array{earlier, frame.fields.front().start.whole - echo_samples - count, after},
        beside.begin(), [&](std::int64_t at) { return dsp::mean_power(stream.read(at, count)); });
    const auto [least, most] = std::ranges::minmax(beside);
    constexpr double beside_share = 0.036; // noise exceeds it once in twenty times
    return most < (1 + scatter_of(frame) * beside_share) * least &&
           has_only_own_power(frame, stream, (beside[0] + beside[1] + beside[2]) / 3);
}

} // namespace gr::uwbphy::rx
