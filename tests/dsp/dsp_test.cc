#include "core/units.h"
#include "dsp/autocorrelator.h"
#include "dsp/conditioned_stream.h"
#include "dsp/conversion.h"
#include "dsp/fft_filter.h"
#include "dsp/filter_design.h"
#include "dsp/interpolator.h"
#include "dsp/pulse_shaper.h"
#include "dsp/vector_ops.h"
#include "kernels/kernels.h"
#include "support.h"

namespace gr::uwbphy::test {
namespace {

std::vector<sample> tone(std::size_t size, double amplitude, double rad_per_sample)
{
    std::vector<sample> samples(size, static_cast<float>(amplitude));
    kernels::rotate(samples, 0, rad_per_sample);
    return samples;
}

TEST(Conversion, EveryFormatComesBackAndIntegersSaturate)
{
    const std::vector<sample> given{{0.5F, -0.25F}, {1, -1}, {3, 0}};
    for (const char* name :
         {"cf64_be", "cf32", "ci32", "cu32_be", "ci16", "ci16_be", "cu16", "ci8", "cu8"}) {
        const sample_format format = sample_format::parse(name);
        std::vector<std::byte> bytes;
        EXPECT_EQ(dsp::from_floats(given, format, bytes), format.is_integer() ? 1U : 0U);
        std::vector<sample> back(given.size());
        dsp::to_floats({format, bytes}, back.data());
        expect_close(back, std::vector{given[0], given[1], sample{format.is_integer() ? 1.F : 3.F}},
                     0.006);
    }
}

TEST(Interpolator, ReadsAToneBetweenItsSamples)
{
    const std::vector<sample> in = tone(400, 1, two_pi * 0.37);
    std::vector<sample> out(200);
    dsp::interpolator::low_pass(0.5, 8, 8).read(&in[20], 0.3, 1.234, out);
    std::vector<sample> expected(out.size(), 1);
    kernels::rotate(expected, two_pi * 0.37 * 20.3, two_pi * 0.37 * 1.234);
    expect_close(out, expected, 0.01);
}

TEST(Interpolator, ItsShortCutsStayWithinTheErrorsThatItStates)
{
    constexpr double tone_rad = two_pi * 0.2;
    constexpr double most_drift_samples = 0.06;
    const std::vector<sample> in = tone(1200, 1, tone_rad);
    for (const double step : {0.4985, 0.5015, 0.9985, 1.0015, 2.0015, 1.003}) {
        for (const double step_rad : {0.0, 0.002, -0.002, 0.3}) {
            std::vector<sample> out(500);
            dsp::interpolator::low_pass(0.5, 8, 8).read(&in[20], 0.01, step, out,
                                                        {most_drift_samples, 1e4, step_rad});
            std::vector<sample> expected(out.size(), 1);
            kernels::rotate(expected, 1e4 + tone_rad * 20.01, step_rad + tone_rad * step);
            expect_close(out, expected, 0.035 + tone_rad * most_drift_samples / 2);
        }
    }
}

TEST(Autocorrelator, EqualsTheDirectSums)
{
    const std::vector<sample> in = noise(64, 3);
    dsp::autocorrelator correlator{in.size()};
    correlator.run(in, 0.125F);
    std::vector<sample> fast;
    std::vector<sample> direct(in.size());
    for (std::size_t lag = 0; lag < in.size(); ++lag) {
        fast.push_back(correlator.at(static_cast<std::int64_t>(lag)));
        for (std::size_t n = 0; n < in.size(); ++n)
            direct[lag] += in[(n + lag) % in.size()] * std::conj(in[n]);
    }
    expect_close(fast, direct, 1e-3);
    EXPECT_NEAR(correlator.mean_power(4), dsp::energy(std::span{direct}.subspan(4, 25)) / 25, 1e-2);
}

TEST(FftFilter, EqualsDirectConvolutionWithoutItsDelay)
{
    const std::vector<sample> taps = noise(300, 1, 0.01);
    const std::vector<sample> in = noise(5000, 2);
    dsp::fft_filter filter{taps, 17};
    std::vector<sample> out;
    for (std::size_t first = 0; first < in.size(); first += 125)
        filter.push(std::span{in}.subspan(first, 125), out);
    ASSERT_GT(out.size(), 4000U);
    const std::vector<sample> expected = dsp::convolve(taps, in);
    expect_close(out, std::span{expected}.subspan(17, out.size()), 1e-4);
}

TEST(PulseShaper, GivesThePulseItsEnergyAndItsPlace)
{
    for (const auto& shape :
         {dsp::pulse::root_raised_cosine(2e-9), dsp::pulse::butterworth(2e-9)}) {
        for (const double rate_hz : {998.4e6, 1250e6, 5e9}) {
            std::vector<sample> out(400);
            const std::vector<std::int8_t> chips{0, 0, -1};
            const dsp::pulse_shaper shaper{shape, 499.2e6, rate_hz, 3};
            shaper.add(chips, 1, {1100, 0.3}, 1000, out);
            EXPECT_NEAR(dsp::energy(out), 3, 0.03);
            const double peak = 100.3 + 2 * rate_hz / 499.2e6;
            const float height = -dsp::value_between(out, peak).real();
            EXPECT_GT(height, -dsp::value_between(out, peak - 0.1).real());
            EXPECT_GT(height, -dsp::value_between(out, peak + 0.1).real());
        }
    }
}

TEST(ConditionedStream, TakesOutDcAndTonesAndLeavesTheRest)
{
    constexpr std::size_t size = 300'001;
    const std::vector<sample> wanted = noise(size, 3);
    std::vector<sample> given = wanted;
    for (const double rad_per_sample : {0.0, 0.0011, 0.7, -2.9})
        kernels::add_scaled(tone(size, 10, rad_per_sample).data(), 1, given);

    dsp::conditioned_stream stream{998.4e6, false};
    stream.restart(777);
    stream.borrow(sample_view{given});
    stream.close();
    const std::span cleaned = stream.read(777, size);
    std::vector<sample> error(cleaned.begin(), cleaned.end());
    kernels::add_scaled(wanted.data(), -1, error);
    EXPECT_LT(dsp::energy(error) / size, 0.02);
}

TEST(Interpolator, ALongRunInWholeStepsEqualsAShortOne)
{
    const dsp::interpolator filter = dsp::interpolator::low_pass(0.4, 8, 5);
    const std::vector<sample> in = noise(2100, 1);
    for (const double position : {0.0, 0.3, 2.999}) {
        std::vector<sample> whole(2000);
        std::vector<sample> start(500);
        filter.read(&in[20], position, 1, whole);
        filter.read(&in[20], position, 1, start);
        whole.resize(start.size());
        expect_close(whole, start, 1e-5);
    }
}

} // namespace
} // namespace gr::uwbphy::test
