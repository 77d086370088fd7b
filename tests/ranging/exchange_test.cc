// The two state machines, over an air that has no samples and that can spoil any message.
#include "ranging/message_air.h"
#include "support.h"
#include <gnuradio/uwbphy/core/error.h>

#include <nlohmann/json.hpp>

#include <algorithm>
#include <fstream>

namespace gr::uwbphy::test {
namespace {

/// Every distance that any station has must be right. Gives how many the initiator has.
int checked_distances(const message_air& air)
{
    constexpr double half_a_count_m = 0.003;
    for (const station& each : air.stations) {
        for (const range_report& range : each.ranges) {
            const double true_m = range.responder == "0002" ? 10 : 25;
            EXPECT_NE(range.distance_m.has_value(), !range.failure.empty());
            EXPECT_NEAR(range.distance_m.value_or(true_m), true_m, half_a_count_m + 40e-6 * true_m);
        }
    }
    const std::vector<range_report>& ranges = air.stations[0].ranges;
    return static_cast<int>(std::count_if(ranges.begin(), ranges.end(),
                                          [](const auto& range) { return range.distance_m; }));
}

TEST(Exchange, IsRightWithUnequalRepliesAndFarClocks)
{
    for (const option_values& options : {option_values{{"reply", "0.3e-3"}, {"final-reply", "0.1"}},
                                         {{"reply", "0.1"}, {"final-reply", "0.3e-3"}},
                                         {{"reply", "0.1"}, {"method", "ss"}}}) {
        message_air air{options};
        air.run();
        EXPECT_EQ(checked_distances(air), 2 * message_air::usual_rounds);
    }
}

TEST(Exchange, IsRightWhereverACounterWraps)
{
    const long double wrap_s = std::ldexp(1.0L, counter_bits) / hrp_counts_per_s;
    for (int step = 0; step < 16; ++step) {
        const long double start_s = wrap_s - step * 0.5e-3L;
        for (const char* method : {"ds", "ss"}) {
            message_air initiator_wraps{{{"method", method}}, start_s, 2};
            message_air responder_wraps{{{"method", method}}, 1, 100 * wrap_s + start_s};
            initiator_wraps.run();
            responder_wraps.run();
            EXPECT_EQ(checked_distances(initiator_wraps), 2 * message_air::usual_rounds);
            EXPECT_EQ(checked_distances(responder_wraps), 2 * message_air::usual_rounds);
        }
    }
}

TEST(Exchange, OneSpoiltMessageCostsAtMostItsOwnRange)
{
    for (const char* method : {"ds", "ss"}) {
        const option_values options{{"method", method}};
        const int messages_a_round = message_air{options}.run() / message_air::usual_rounds;
        for (int message = 0; message < messages_a_round; ++message) {
            for (const fault kind :
                 {fault::drop, fault::repeat, fault::replay_later, fault::corrupt, fault::late}) {
                SCOPED_TRACE(testing::Message{} << method << ", message " << message << ", fault "
                                                << static_cast<int>(kind));
                message_air air{options};
                air.run(kind, message);
                const int lost = 2 * message_air::usual_rounds - checked_distances(air);
                EXPECT_EQ(air.stations[0].ranges.size(), 2U * message_air::usual_rounds);
                if (kind == fault::replay_later)
                    EXPECT_LE(lost, 1);
                else
                    EXPECT_EQ(lost, kind == fault::repeat ? 0 : 1);
            }
        }
    }
}

TEST(Exchange, ALongerFrameNeedsALongerReply)
{
    const settings options = settings{}.with("reply", "0.3e-3");
    EXPECT_NO_THROW((ranging::exchange_plan{options, true, 0}));
    EXPECT_THROW((ranging::exchange_plan{options.with("psr", "256"), true, 0}), input_error);
    EXPECT_THROW((ranging::exchange_plan{options, true, 0.2e-3}), input_error);
}

TEST(ChannelHopping, GivesThePublishedChannels)
{
    const nlohmann::json example = nlohmann::json::parse(
        std::ifstream{TEST_DATA_DIR "/examples.json"})["narrowband_hopping"][0];
    const ranging::channel_hopping hopping{
        settings{{{"nb-allowed", example["allowed"]}, {"nb-seed", example["seed"].dump()}}}};
    ASSERT_EQ(example["rows"].size(), 4U);
    for (const nlohmann::json& row : example["rows"])
        EXPECT_EQ(hopping.channel_of(row["block"]), row["channel"]);
}

} // namespace
} // namespace gr::uwbphy::test
