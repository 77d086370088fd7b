#include "channel/interferers.h"
#include "channel/multipath.h"
#include "core/units.h"
#include "dsp/vector_ops.h"
#include "jobs/channel_options.h"
#include "jobs/other_senders.h"
#include "phy/descriptor.h"
#include "support.h"
#include <gnuradio/uwbphy/engine/simulated_channel.h>

namespace gr::uwbphy::test {
namespace {

std::vector<sample> through_channel(const option_values& options, std::span<const sample> in,
                                    std::size_t piece, double rate_hz = 998.4e6)
{
    simulated_channel air{settings{options}, rate_hz};
    std::vector<sample> out;
    for (std::size_t first = 0; first < in.size(); first += piece)
        air.push(in.subspan(first, std::min(piece, in.size() - first)), out);
    air.finish(out);
    return out;
}

TEST(Multipath, HasThePublishedDelaySpreads)
{
    struct row {
        std::string_view model;
        double mean_excess_ns;
        double rms_spread_ns;
    };
    constexpr int draws = 400;
    random_source random{15};
    // 802.15.4a publishes none; its rows are those of a separate model.
    for (const row& published : {row{"cm1", 5, 5.28},
                                 {"cm2", 9.9, 8},
                                 {"cm3", 15.9, 15},
                                 {"cm4", 30.1, 25},
                                 {"4a-cm1", 15.5, 16.3},
                                 {"4a-cm2", 19.9, 18.9},
                                 {"4a-cm3", 8.8, 10.1},
                                 {"4a-cm4", 17, 12.9},
                                 {"4a-cm5", 23.8, 28.7},
                                 {"4a-cm6", 78, 77.9},
                                 {"4a-cm7", 12.4, 19.6},
                                 {"4a-cm8", 99.8, 86.6},
                                 {"4a-cm9", 17.5, 21}}) {
        double mean_ns = 0;
        double spread_ns = 0;
        for (int draw = 0; draw < draws; ++draw) {
            double first_moment = 0;
            double second_moment = 0;
            std::vector<channel::ray> rays = channel::draw_rays(published.model, 8e9, random);
            if (published.model == "4a-cm1" || published.model == "4a-cm2")
                rays.resize(rays.size() / 3); // the rest only tilt the spectrum
            for (const channel::ray& path : rays) {
                const double excess_ns = (path.delay_s - rays.front().delay_s) * 1e9;
                first_moment += std::norm(path.gain) * excess_ns;
                second_moment += std::norm(path.gain) * square(excess_ns);
            }
            mean_ns += first_moment / draws;
            spread_ns += std::sqrt(second_moment - square(first_moment)) / draws;
        }
        EXPECT_NEAR(mean_ns / published.mean_excess_ns, 1, 0.12) << published.model;
        EXPECT_NEAR(spread_ns / published.rms_spread_ns, 1, 0.12) << published.model;
    }
}

TEST(Channel, MultipathKeepsThePulsesEnergy)
{
    std::vector<sample> in = dsp::pulse::root_raised_cosine(2e-9).sampled_at(998.4e6).taps;
    in.insert(in.begin(), 50, 0);
    in.resize(2000);
    for (const char* seed : {"1", "2", "3"}) {
        EXPECT_NEAR(dsp::energy(through_channel({{"multipath", "cm4"}, {"seed", seed}}, in, 2000)),
                    1, 0.01);
    }
    EXPECT_NEAR(dsp::energy(through_channel({{"impulse-response", "9,9,0,-4j"}}, in, 2000)), 1,
                0.01);
    EXPECT_NEAR(db_from_power(dsp::energy(through_channel({{"bandwidth", "400M"}}, in, 2000))),
                -1.1, 0.1);
}

TEST(Channel, NoiseFollowsTheDefinitionOfEpN0AtAnyRate)
{
    const std::vector<sample> silence(200'000);
    for (const double rate_hz : {500e6, 2e9}) {
        const double pulse_energy = square(0.4) * rate_hz / 499.2e6;
        const double variance =
            dsp::energy(through_channel({{"ep-n0", "3"}}, silence, 9999, rate_hz)) / 200'000;
        EXPECT_NEAR(db_from_power(pulse_energy / variance), 3, 0.05);
    }
}

TEST(Channel, TheSeedAloneSetsTheOutput)
{
    option_values options{{"multipath", "cm2"}, {"ppm", "-33"},        {"ep-n0", "5"},
                          {"tone", "9"},        {"bandwidth", "400M"}, {"bits", "12"}};
    const std::vector<sample> in = noise(100'000, 1, 0.01);
    const std::vector<sample> whole = through_channel(options, in, in.size());
    EXPECT_EQ(whole.size(), 100'003U);
    EXPECT_EQ(through_channel(options, in, 7), whole);
    options["seed"] = "2";
    EXPECT_NE(through_channel(options, in, in.size()), whole);
}

TEST(Channel, InterferenceAndFaultsDoNotDependOnTheCuts)
{
    const std::vector<sample> in = noise(150'000, 1, 0.01);
    for (option_values options : std::vector<option_values>{
             {{"wifi", "20"}, {"wifi-start", "30e-6"}},
             {{"impulses", "30"}, {"impulse-rate", "1e5"}, {"hopper", "9"}, {"chirp", "9"}},
             {{"other-senders", "code=10,psr=16,duty=1;channel=8,duty=1,multipath=cm1"}},
             {{"environment", "cheap-radio"}, {"drift", "1e9"}, {"clip", "-6"}}}) {
        options.insert({{"ep-n0", "10"}, {"ppm", "9"}});
        const std::vector<sample> whole = through_channel(options, in, in.size());
        EXPECT_EQ(through_channel(options, in, 7), whole);
        EXPECT_EQ(through_channel(options, in, 5001), whole);
    }
}

TEST(Channel, AnInterfererCanBeReadInAnyOrder)
{
    constexpr std::int64_t piece = 3001;
    constexpr std::int64_t pieces = 200;
    const settings options{{{"ep-n0", "0"},
                            {"wifi", "20"},
                            {"wifi-width", "20"},
                            {"wifi-duty", "0.7"},
                            {"hopper", "0"},
                            {"other-senders", "duty=0.8"}}};
    constexpr double rate_hz = 200e6;
    const channel::impairments wanted =
        impairments_from(options, phy::make_air_format(options, rate_hz)->preamble(), rate_hz);
    const auto make = [&] {
        auto sum = std::make_unique<channel::mixed_source>();
        sum->add(channel::make_interference(wanted), 1);
        sum->add(other_senders{options, wanted}.on_air(wanted), 1);
        return sum;
    };
    const auto in_order = make();
    const auto backwards = make();
    const std::span whole = in_order->read(0, pieces * piece);
    for (std::int64_t first = (pieces - 1) * piece; first >= 0; first -= 7 * piece)
        EXPECT_TRUE(std::ranges::equal(backwards->read(first, piece), whole.subspan(first, piece)))
            << first;
}

} // namespace
} // namespace gr::uwbphy::test
