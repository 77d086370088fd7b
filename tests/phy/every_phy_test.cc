// Properties that hold for every PHY, whatever the seed.
#include "pieces.h"
#include "support.h"
#include <gnuradio/uwbphy/engine/frame_receiver.h>
#include <gnuradio/uwbphy/engine/frame_transmitter.h>
#include <gnuradio/uwbphy/engine/simulated_channel.h>

#include <rapidcheck.h>

#include <algorithm>
#include <functional>
#include <limits>
#include <sstream>

namespace gr::uwbphy::test {
namespace {

struct phy_case {
    std::string name;
    option_values options;
    double rate_hz;
    std::vector<option_values> modes = {{}}; ///< that a receiver learns from the frame
    int trials = 8;
};

std::vector<phy_case> phy_cases()
{
    // With a CRC-16, an OOK header and silence are a true frame of zeros.
    const option_values ook{{"phy", "ook"}, {"psr", "8"}, {"rate", "0.437"}, {"fcs", "32"}};
    option_values ook_energy = ook;
    ook_energy["detector"] = "energy";
    return {{"Bpm", {{"psr", "16"}}, 499.2e6, {{}, {{"rate", "0.85"}}, {{"rate", "27.24"}}}},
            {"BpmEnergy", {{"sfd", "0"}, {"detector", "energy"}}, 499.2e6},
            {"Hprf", {{"phy", "hprf"}, {"psr", "16"}, {"sp", "1"}}, 500e6},
            {"HprfDynamic",
             {{"phy", "hprf"}, {"psr", "16"}, {"phr", "dynamic"}},
             737.28e6,
             {{{"rate", "31.2"}}, {{"fec", "ldpc"}}, {{"rate", "124.8"}, {"fec", "ldpc"}}}},
            {"Ook", ook, 500e6, {{}}, 3},
            {"OokEnergy", ook_energy, 500e6, {{}}, 3},
            {"Mms", {{"phy", "mms"}, {"rsf", "2"}, {"msr", "32"}}, 499.2e6, {{}}, 3},
            {"MmsKeyed", {{"phy", "mms"}, {"rsf", "0"}, {"rif", "1"}}, 499.2e6, {{}}, 2},
            {"Oqpsk", {{"phy", "oqpsk"}}, 4e6},
            {"Dsuwb",
             {{"phy", "dsuwb"}},
             2626e6,
             {{}, {{"bok", "4"}, {"fec", "k4-3/4"}}, {{"fec", "none"}, {"training", "short"}}}},
            {"Mbok",
             {{"phy", "mbok"}},
             2730e6,
             {{}, {{"bok", "16"}, {"fec", "rs"}, {"qpsk", "true"}}, {{"fec", "rs+k6-2/3"}}}},
            {"Scan", {{"blind", "true"}}, 499.2e6, {{{"code", "10"}}, {{"phy", "hprf"}}}, 3}};
}

class EveryPhy : public testing::TestWithParam<phy_case> // NOLINT(readability-identifier-naming)
{
protected:
    static constexpr std::size_t whole_frames = 2;

    struct made_stream {
        std::vector<sample> samples;
        std::vector<octets> psdus;
    };

    /// Whole frames of any mode and length, with one that breaks off and some NaN between them.
    static made_stream stream_from(random_source& random)
    {
        const phy_case& row = GetParam();
        frame_transmitter transmitter{settings{row.options}, row.rate_hz};
        made_stream made;
        std::vector<sample> sent;
        for (std::size_t n = 0; n <= whole_frames; ++n) {
            const bool breaks_off = n == 1;
            const sent_frame frame =
                transmitter.send(random.payload(11 + random() % 20), random.uniform(0, 2e4),
                                 row.modes[random() % row.modes.size()]);
            std::vector<sample> samples(breaks_off ? random() % (frame.samples / 2)
                                                   : transmitter.pending_samples());
            transmitter.read(samples);
            sent.insert(sent.end(), samples.begin(), samples.end());
            if (!breaks_off)
                made.psdus.push_back(frame.psdu);
        }
        simulated_channel air{settings{row.options}
                                  .with("ep-n0", "20")
                                  .with("ppm", std::to_string(random.uniform(-40, 40)))
                                  .with("seed", std::to_string(random() % 1'000'000)),
                              row.rate_hz};
        air.push(sent, made.samples);
        air.finish(made.samples);
        made.samples[random() % made.samples.size()] = std::numeric_limits<float>::quiet_NaN();
        return made;
    }

    /// As text, in which a measurement that is NaN equals itself.
    static std::vector<std::string> lines_of(const std::vector<frame_report>& frames)
    {
        std::vector<std::string> lines;
        lines.reserve(frames.size());
        for (const frame_report& frame : frames)
            lines.push_back(frame.to_json());
        return lines;
    }

    static std::vector<frame_report> received(std::span<const sample> samples,
                                              const std::function<std::size_t()>& next_size)
    {
        frame_receiver receiver{settings{GetParam().options}, GetParam().rate_hz};
        return push_in_pieces(receiver, samples, next_size);
    }

    static std::vector<octets> delivered(const std::vector<frame_report>& frames)
    {
        std::vector<octets> psdus;
        for (const frame_report& frame : frames)
            if (frame.fcs_ok != false)
                psdus.push_back(frame.psdu);
        return psdus;
    }

    /// Streams are costly, so there are fewer trials than RapidCheck's hundred, and no shrinking.
    static void check_seeds(const std::function<void(std::uint64_t)>& property)
    {
        rc::detail::TestParams params = rc::detail::configuration().testParams;
        params.maxSuccess = GetParam().trials;
        params.disableShrinking = true;
        const rc::detail::TestResult result = rc::detail::checkTestable(
            [&] {
                property(*rc::gen::resize(rc::kNominalSize, rc::gen::arbitrary<std::uint64_t>()));
            },
            rc::detail::TestMetadata{}, params);
        std::ostringstream message;
        rc::detail::printResultMessage(result, message);
        EXPECT_TRUE(result.is<rc::detail::SuccessResult>()) << message.str();
    }
};

TEST_P(EveryPhy, DeliversWhatWasSentWithIdenticalReportsForAnyCut)
{
    check_seeds([](std::uint64_t seed) {
        random_source random{seed};
        const made_stream made = stream_from(random);
        const auto whole = received(made.samples, [&] { return made.samples.size(); });
        RC_ASSERT(delivered(whole) == made.psdus);
        const auto any_size = [&] { return random() % (std::size_t{2} << random() % 18); };
        RC_ASSERT(lines_of(received(made.samples, any_size)) == lines_of(whole));
    });
}

TEST_P(EveryPhy, GivesIdenticalReportsForTheSmallestCuts)
{
    random_source random{7};
    const made_stream made = stream_from(random);
    const auto whole = received(made.samples, [&] { return made.samples.size(); });
    ASSERT_EQ(delivered(whole), made.psdus);
    for (const std::size_t size : {1, 7, 4096})
        EXPECT_EQ(lines_of(received(made.samples, [=] { return size; })), lines_of(whole)) << size;
}

TEST_P(EveryPhy, DeliversTheSameFramesOnEverySimdTarget)
{
    random_source random{5};
    const made_stream made = stream_from(random);
    on_each_target([&] {
        EXPECT_EQ(delivered(received(made.samples, [&] { return made.samples.size(); })),
                  made.psdus);
    });
}

TEST_P(EveryPhy, SendsTheSameSamplesForAnyCut)
{
    check_seeds([](std::uint64_t seed) {
        random_source random{seed};
        const octets payload = random.payload(11 + random() % 20);
        const double delay_samples = random.uniform(0, 100);
        const auto sent_in = [&](const std::function<std::size_t()>& next_size) {
            frame_transmitter transmitter{settings{GetParam().options}, GetParam().rate_hz};
            transmitter.send(payload, delay_samples);
            std::vector<sample> samples(transmitter.pending_samples());
            for (std::span rest{samples}; !rest.empty();)
                rest =
                    rest.subspan(transmitter.read(rest.first(std::min(next_size(), rest.size()))));
            return samples;
        };
        const std::vector<sample> cut =
            sent_in([&] { return 1 + random() % (2U << random() % 14); });
        const std::vector<sample> whole =
            sent_in([] { return std::numeric_limits<std::size_t>::max(); });
        constexpr float rounding = 2e-7F;
        const bool are_equal =
            std::equal(cut.begin(), cut.end(), whole.begin(), whole.end(),
                       [](sample left, sample right) { return std::abs(left - right) < rounding; });
        RC_ASSERT(are_equal);
    });
}

INSTANTIATE_TEST_SUITE_P(Phys, EveryPhy, testing::ValuesIn(phy_cases()),
                         [](const auto& row) { return row.param.name; });

} // namespace
} // namespace gr::uwbphy::test
