#include "channel/interferers.h"

#include "channel/wifi.h"
#include "core/units.h"
#include "dsp/noise.h"
#include "kernels/kernels.h"

#include <algorithm>

namespace gr::uwbphy::channel {
namespace {

/// The hopper and the chirp cover this band around the carrier, which every wideband radio passes.
constexpr double swept_band_hz = 400e6;
/// Impulses are white, so their INR must name a band: that of two samples an HRP chip.
constexpr double impulse_band_hz = 2 * inr_band_hz;

/// The gain for a narrowband signal at this frequency. It fades out towards the edges of the
/// sampled band, as a pulse is cut to fit, so that nothing beyond them aliases.
double gain_in_band(double cycles_per_sample)
{
    constexpr double fade_cycles = 0.04;
    const double inside = (0.5 - std::abs(cycles_per_sample)) / fade_cycles;
    return inside >= 1 ? 1 : square(std::sin(std::numbers::pi / 2 * std::max(inside, 0.0)));
}

/// Bursts of white Gaussian noise at the times of a Poisson process.
class impulse_source final : public source
{
public:
    explicit impulse_source(const impairments& wanted)
        : spacing_samples_(wanted.sample_rate_hz / wanted.impulses->rate_hz),
          length_samples_(wanted.impulses->length_s * wanted.sample_rate_hz),
          variance_(wanted.sample_rate_hz / impulse_band_hz),
          seed_(wanted.seed_of(impulse_draws))
    {
    }

private:
    /// Time is divided into cells of one mean spacing, and each cell has its own draws.
    void make_block(std::int64_t first, std::span<sample> block) override
    {
        random_source noise = draws_at(~seed_, first);
        const auto start = static_cast<double>(first);
        const auto size = static_cast<double>(block.size());
        for (std::int64_t cell = floor_to_int((start - length_samples_) / spacing_samples_);
             cell <= floor_to_int((start + size) / spacing_samples_); ++cell) {
            random_source times = draws_at(seed_, cell);
            for (double at = times.exponential(1); at < 1; at += times.exponential(1)) {
                const double on = (static_cast<double>(cell) + at) * spacing_samples_ - start;
                add_impulse(std::max(on, 0.0), std::min(on + length_samples_, size), noise, block);
            }
        }
    }

    /// A sample that the impulse covers in part gets that part of the power.
    void add_impulse(double on, double off, random_source& noise, std::span<sample> block) const
    {
        while (on < off) {
            const double whole = std::floor(on);
            const double end =
                on == whole && off >= on + 1 ? std::floor(off) : std::min(whole + 1, off);
            dsp::add_noise(noise, block.subspan(floor_to_int(on), ceil_to_int(end - whole)),
                           variance_ * std::min(end - on, 1.0));
            on = end;
        }
    }

    double spacing_samples_;
    double length_samples_;
    double variance_;
    std::uint64_t seed_;
};

/// Continuous-phase FSK at 1 Mb/s with a deviation of ±250 kHz, which is MSK. After each dwell it
/// hops to a random frequency.
class hopper_source final : public source
{
public:
    explicit hopper_source(const impairments& wanted)
        : rate_hz_(wanted.sample_rate_hz),
          bit_samples_(rate_hz_ / bit_rate_hz),
          dwell_bits_(std::llround(wanted.hopper->dwell_s * bit_rate_hz)),
          seed_(wanted.seed_of(hopper_draws)),
          first_bit_(static_cast<std::int64_t>(random_source{seed_}() >> 1U) % dwell_bits_)
    {
    }

private:
    static constexpr double bit_rate_hz = 1e6;

    /// The phase of MSK at the start of a bit is an even or an odd number of quarter turns in turn.
    /// Drawing it, and not the data, makes each bit independent of those before.
    [[nodiscard]] int quarter_turns_at(std::int64_t bit) const
    {
        return static_cast<int>((draws_at(~seed_, bit)() & 2U) + (bit & 1));
    }

    void make_block(std::int64_t first, std::span<sample> block) override
    {
        const std::int64_t end = first + std::ssize(block);
        const auto start_of = [&](std::int64_t bit) {
            return static_cast<double>(bit) * bit_samples_;
        };
        for (std::int64_t bit = floor_to_int(static_cast<double>(first) / bit_samples_) - 1;
             ceil_to_int(start_of(bit)) < end; ++bit) {
            const std::int64_t from = std::max(ceil_to_int(start_of(bit)), first);
            const std::int64_t to = std::min(ceil_to_int(start_of(bit + 1)), end);
            if (from >= to)
                continue;
            const std::int64_t hop_bit = round_down(bit + first_bit_, dwell_bits_) - first_bit_;
            const double centre =
                draws_at(seed_, hop_bit).uniform(-0.5, 0.5) * swept_band_hz / rate_hz_;
            const int quarters = quarter_turns_at(bit);
            const double way = (quarter_turns_at(bit + 1) - quarters + 4) % 4 == 1 ? 1 : -1;
            const double deviation = way / 4 / bit_samples_;
            const auto at = static_cast<double>(from);
            const double cycles = centre * (at - start_of(hop_bit)) + quarters / 4.0 +
                                  deviation * (at - start_of(bit));
            const std::span part = block.subspan(from - first, to - from);
            std::ranges::fill(part, static_cast<float>(gain_in_band(centre)));
            kernels::rotate(part, two_pi * std::fmod(cycles, 1), two_pi * (centre + deviation));
        }
    }

    double rate_hz_;
    double bit_samples_;
    std::int64_t dwell_bits_;
    std::uint64_t seed_;
    std::int64_t first_bit_; ///< how much of its first dwell has passed at time 0
};

/// A radar's pulses, each a rising linear sweep.
class chirp_source final : public source
{
public:
    explicit chirp_source(const impairments& wanted)
        : length_samples_(wanted.chirp->length_s * wanted.sample_rate_hz),
          period_samples_(wanted.chirp->period_s * wanted.sample_rate_hz),
          slope_(swept_band_hz / wanted.sample_rate_hz / length_samples_),
          first_start_(random_source{wanted.seed, chirp_draws}.uniform(0, period_samples_))
    {
    }

private:
    void make_block(std::int64_t first, std::span<sample> block) override
    {
        const double since = static_cast<double>(first) - first_start_;
        const auto size = static_cast<double>(block.size());
        for (std::int64_t pulse = floor_to_int(since / period_samples_);
             pulse <= floor_to_int((since + size) / period_samples_); ++pulse) {
            const double on = static_cast<double>(pulse) * period_samples_ - since;
            const std::int64_t end = ceil_to_int(std::min(on + length_samples_, size));
            for (std::int64_t n = ceil_to_int(std::max(on, 0.0)); n < end; ++n) {
                const double from_middle = static_cast<double>(n) - on - length_samples_ / 2;
                const double cycles = slope_ * square(from_middle) / 2;
                block[n] = std::polar(static_cast<float>(gain_in_band(slope_ * from_middle)),
                                      static_cast<float>(two_pi * (cycles - std::floor(cycles))));
            }
        }
    }

    double length_samples_;
    double period_samples_;
    double slope_; ///< cycles a sample, per sample
    double first_start_;
};

} // namespace

std::unique_ptr<source> make_interference(const impairments& wanted)
{
    auto sum = std::make_unique<mixed_source>();
    const auto add = [&](std::unique_ptr<source> part, double inr_db) {
        sum->add(std::move(part), std::sqrt(power_from_db(inr_db)));
    };
    if (wanted.wifi)
        add(make_wifi(wanted), wanted.wifi->inr_db);
    if (wanted.impulses)
        add(std::make_unique<impulse_source>(wanted), wanted.impulses->inr_db);
    if (wanted.hopper)
        add(std::make_unique<hopper_source>(wanted), wanted.hopper->inr_db);
    if (wanted.chirp)
        add(std::make_unique<chirp_source>(wanted), wanted.chirp->inr_db);
    return sum->empty() ? nullptr : std::move(sum);
}

double peak_interference_power(const impairments& wanted)
{
    const auto power_of = [](const auto& part) { return part ? power_from_db(part->inr_db) : 0; };
    return power_of(wanted.wifi) + power_of(wanted.hopper) + power_of(wanted.chirp) +
           power_of(wanted.impulses) * wanted.sample_rate_hz / impulse_band_hz;
}

} // namespace gr::uwbphy::channel
