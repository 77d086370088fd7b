#include "core/units.h"
#include "dsp/circular_filter.h"
#include "dsp/impulses.h"
#include "dsp/whitener.h"
#include "support.h"

#include <algorithm>

namespace gr::uwbphy::test {
namespace {

constexpr double whitener_rate_hz = 998.4e6;
constexpr std::int64_t air_samples = 1 << 16;
constexpr std::int64_t burst_start = 30'001;

/// The part of the samples between two frequencies.
std::vector<sample> in_band(std::span<const sample> samples, double low_hz, double high_hz)
{
    dsp::circular_filter filter{samples.size()};
    std::vector<float> gains(samples.size());
    for (std::size_t bin = 0; bin < gains.size(); ++bin) {
        const double hz =
            whitener_rate_hz *
            std::remainder(static_cast<double>(bin) / static_cast<double>(gains.size()), 1);
        gains[bin] = hz > low_hz && hz < high_hz ? 1 : 0;
    }
    std::vector<sample> passed(samples.size());
    filter.apply(samples, gains, passed);
    return passed;
}

/// Noise of unit power, and from burst_start on a band from −120 to −40 MHz that is 30 dB denser.
struct jammed_air {
    jammed_air()
    {
        const std::vector<sample> band = in_band(noise(air_samples, 2), -120e6, -40e6);
        kernels::add_scaled(&band[burst_start], std::sqrt(1000.0F),
                            std::span{samples}.subspan(burst_start));
        stream.restart(0);
        stream.borrow(sample_view{samples});
        stream.close();
    }

    std::vector<sample> read(std::int64_t first, std::int64_t count, double own_power = 0)
    {
        const std::span some = whitened.read_beside(first, count, {own_power});
        return {some.begin(), some.end()};
    }

    std::vector<sample> samples = noise(air_samples, 1);
    dsp::conditioned_stream stream{whitener_rate_hz, false};
    dsp::whitener whitened{stream, stream, whitener_rate_hz, 499.2e6};
};

TEST(Whitener, LeavesCleanAirToTheLastBit)
{
    jammed_air air;
    constexpr std::int64_t clean_samples = 28'000;
    EXPECT_TRUE(std::ranges::equal(air.read(0, clean_samples),
                                   std::span{air.samples}.first(clean_samples)));
    EXPECT_FALSE(air.whitened.suppression_in(0, clean_samples, {}).is_active());
}

TEST(Whitener, BringsABandDownToTheNoiseAndKeepsTheRest)
{
    jammed_air air;
    constexpr std::int64_t first = air_samples / 2;
    constexpr std::int64_t count = air_samples / 4;
    const std::vector<sample> white = air.read(first, count);
    EXPECT_NEAR(dsp::mean_power(in_band(white, -120e6, -40e6)) * whitener_rate_hz / 80e6, 1.1, 0.3);

    std::vector<sample> change = white;
    kernels::add_scaled(&air.samples[first], -1, change);
    EXPECT_LT(dsp::mean_power(in_band(change, 0, 300e6)) * whitener_rate_hz / 300e6, 0.05);

    const dsp::suppression applied = air.whitened.suppression_in(first, count, {});
    EXPECT_NEAR(db_from_power(square(applied.gain_at(-80e6))), -29.3, 1);
    EXPECT_NEAR(applied.gain_at(100e6), 1, 0.05);
    const dsp::interferer met = applied.strongest.value_or(dsp::interferer{});
    EXPECT_NEAR(met.power, 80, 20);
    EXPECT_NEAR(met.centre_hz, -80e6, 5e6);
    EXPECT_NEAR(met.width_hz.value_or(0), 80e6, 10e6);
}

TEST(Whitener, SparesWhatAFrameOfThatPowerCouldBe)
{
    jammed_air air;
    EXPECT_EQ(air.read(0, air_samples, 150), air.samples);
    EXPECT_LT(dsp::mean_power(air.read(0, air_samples, 30)), 2);
}

TEST(Whitener, GivesTheSameSamplesInAnyOrderOfReading)
{
    const std::vector<sample> whole = jammed_air{}.read(0, air_samples);
    jammed_air air;
    for (std::int64_t first = air_samples - 777; first > 0; first -= 3001) {
        std::ignore = air.whitened.read(first - 500, 100); // in the other form
        EXPECT_TRUE(std::ranges::equal(air.read(first, 777), std::span{whole}.subspan(first, 777)));
    }
}

TEST(Impulses, AreBlankedAmongPulsesThatRepeat)
{
    std::vector<sample> samples = noise(8000, 3);
    for (std::size_t pulse = 100; pulse < samples.size(); pulse += 1000)
        samples[pulse] = 100;
    const std::vector<sample> steady = samples;
    dsp::blank_outliers(samples, 1000);
    EXPECT_EQ(samples, steady);

    std::fill_n(&samples[3333], 100, sample{100});
    dsp::blank_outliers(samples, 1000);
    EXPECT_EQ(std::ranges::count(samples, sample{100}), 8);
    EXPECT_EQ(std::ranges::count(samples, sample{}), 2 * dsp::impulse_cell_samples);
}

} // namespace
} // namespace gr::uwbphy::test
