#include "channel/oscillator.h"

#include "core/units.h"
#include "kernels/kernels.h"

namespace gr::uwbphy::channel {
namespace {

/// The process is drawn at a low rate and joined by straight lines. At this many points for each
/// period of the corner frequency, the lines lose 0.14 dB of its power.
constexpr double knots_per_period = 64;

/// The response of one pole with unit energy, until it has fallen by 160 dB.
std::vector<sample> one_pole_taps()
{
    const double pole = std::exp(-two_pi / knots_per_period);
    std::vector<sample> taps{static_cast<float>(std::sqrt(1 - square(pole)))};
    while (taps.back().real() > 1e-8F * taps.front().real())
        taps.push_back(taps.back() * static_cast<float>(pole));
    return taps;
}

class wander_source final : public source
{
public:
    wander_source(double corner_hz, double sample_rate_hz, std::uint64_t seed)
        : step_(knots_per_period * corner_hz / sample_rate_hz),
          knots_(std::make_unique<white_source>(seed), one_pole_taps())
    {
    }

private:
    void make_block(std::int64_t first, std::span<sample> block) override
    {
        const double start = static_cast<double>(first) * step_;
        const std::span knots = knots_.read(
            floor_to_int(start), ceil_to_int(static_cast<double>(block.size()) * step_) + 2);
        const double fraction = start - std::floor(start);
        for (std::int64_t n = 0; n < std::ssize(block); ++n) {
            const double position = fraction + static_cast<double>(n) * step_;
            const auto before = static_cast<std::int64_t>(position);
            const auto share = static_cast<float>(position - static_cast<double>(before));
            block[n] = knots[before] + share * (knots[before + 1] - knots[before]);
        }
    }

    double step_;
    filtered_source knots_;
};

class phase_noise_source final : public source
{
public:
    /// The density L integrates to a variance of π L corner, and a real part has the variance ½.
    explicit phase_noise_source(const impairments& wanted)
        : scale_rad_(std::sqrt(two_pi * power_from_db(wanted.phase_noise->density_dbc_hz) *
                               wanted.phase_noise->corner_hz)),
          wander_(wanted.phase_noise->corner_hz, wanted.sample_rate_hz,
                  wanted.seed_of(phase_noise_draws))
    {
    }

private:
    void make_block(std::int64_t first, std::span<sample> block) override
    {
        wander_.add_to(first, block, scale_rad_);
        for (sample& value : block)
            value = std::polar(1.0F, value.real());
    }

    double scale_rad_;
    wander_source wander_;
};

} // namespace

void shift_frequency(std::span<sample> samples, std::int64_t first, double cycles_per_sample)
{
    const long double cycles = static_cast<long double>(first) * cycles_per_sample;
    kernels::rotate(samples, two_pi * static_cast<double>(std::fmod(cycles, 1.0L)),
                    two_pi * cycles_per_sample);
}

void apply_transient(const carrier_transient& transient, double sample_rate_hz, std::int64_t first,
                     std::span<sample> samples)
{
    for (std::int64_t n = 0; n < std::ssize(samples); ++n) {
        if (samples[n] == sample{})
            continue;
        const double time_s = static_cast<double>(first + n) / sample_rate_hz;
        const double cycles =
            transient.pull_rad / two_pi * std::exp(-time_s / transient.pull_time_s) +
            transient.drift_hz_per_s * square(time_s) / 2;
        samples[n] *= std::polar(1.0F, static_cast<float>(two_pi * (cycles - std::floor(cycles))));
    }
}

std::unique_ptr<source> make_wander(double corner_hz, double sample_rate_hz, std::uint64_t seed)
{
    return std::make_unique<wander_source>(corner_hz, sample_rate_hz, seed);
}

std::unique_ptr<source> make_phase_noise(const impairments& wanted)
{
    return wanted.phase_noise ? std::make_unique<phase_noise_source>(wanted) : nullptr;
}

} // namespace gr::uwbphy::channel
