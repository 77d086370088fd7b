// The two state machines, over an air that has no samples and that can spoil any message.
#include "ranging/party.h"
#include "support.h"
#include <gnuradio/uwbphy/core/error.h>

#include <nlohmann/json.hpp>

#include <algorithm>
#include <fstream>
#include <map>

namespace gr::uwbphy::test {
namespace {

enum class fault { none, drop, repeat, replay_later, corrupt, late };

struct station {
    std::unique_ptr<ranging::party> party;
    double place_m;
    long double ppm;
    long double first_reading_s;
    std::vector<range_report> ranges = {};

    [[nodiscard]] radio_time clock_at(long double true_s) const
    {
        return radio_time{} + (first_reading_s + true_s * (1 + ppm / 1e6L));
    }
    [[nodiscard]] long double true_s_of(radio_time time) const
    {
        return (time.seconds() - first_reading_s) / (1 + ppm / 1e6L);
    }
};

/// An initiator at 0 m, and responders at 10 m and 25 m.
class message_air
{
public:
    static constexpr int rounds = 4;

    explicit message_air(const option_values& given, long double initiator_start_s = 1,
                         long double responder_start_s = 2)
        : plan_(settings{given}.with("responders", "0002,0003"), true, 0)
    {
        stations.push_back({ranging::make_initiator(plan_, 2L * rounds), 0, 38, initiator_start_s});
        const auto responder = [&](const char* address) {
            return ranging::make_responder({settings{given}.with("address", address), false, 0});
        };
        stations.push_back({responder("0002"), 10, -40, responder_start_s});
        stations.push_back({responder("0003"), 25, 7, 3});
    }

    /// Gives the number of messages that were sent.
    int run(fault kind = fault::none, int spoilt_message = 0)
    {
        fault_ = kind;
        spoilt_message_ = spoilt_message;
        constexpr long double step_s = 10e-6;
        for (long double now_s = 0; now_s < (2 * rounds + 2) * plan_.period_s; now_s += step_s) {
            for (; !flying_.empty() && flying_.begin()->first < now_s;
                 flying_.erase(flying_.begin())) {
                const arrival& next = flying_.begin()->second;
                ranging::actions out;
                next.to->party->on_frame(next.frame, out);
                carry_out(*next.to, out);
            }
            for (station& each : stations) {
                ranging::actions out;
                each.party->on_time(each.clock_at(now_s), out);
                carry_out(each, out);
            }
        }
        return sent_;
    }

    std::vector<station> stations;

private:
    struct arrival {
        station* to;
        frame_report frame;
    };

    void carry_out(station& from, const ranging::actions& out)
    {
        from.ranges.insert(from.ranges.end(), out.ranges.begin(), out.ranges.end());
        for (const ranging::actions::message& message : out.messages) {
            const fault kind = sent_++ == spoilt_message_ ? fault_ : fault::none;
            if (kind == fault::late) {
                ranging::actions failed;
                from.party->on_late(failed);
                from.ranges.insert(from.ranges.end(), failed.ranges.begin(), failed.ranges.end());
            } else if (kind != fault::drop) {
                radiate(from, message, 0, kind != fault::corrupt);
            }
            if (kind == fault::repeat || kind == fault::replay_later)
                radiate(from, message, kind == fault::repeat ? 150e-6 : 2 * plan_.period_s - 50e-6,
                        true);
        }
    }

    void radiate(const station& from, const ranging::actions::message& message, double delay_s,
                 bool is_whole)
    {
        for (station& to : stations) {
            const long double true_s = from.true_s_of(message.rmarker) + delay_s +
                                       std::abs(to.place_m - from.place_m) / light_m_per_s;
            frame_report frame;
            frame.psdu = message.payload;
            frame.fcs_ok = is_whole;
            frame.sample_rate_hz = 1e9;
            frame.clock = time_base{0, to.clock_at(true_s)};
            frame.clock_ppm =
                static_cast<double>((1e6L + from.ppm) / (1e6L + to.ppm) * 1e6L - 1e6L);
            frame.fields.push_back({"SYNC", {-70'000, 0}, {0, 0}});
            flying_.insert({true_s + 50e-6, {&to, std::move(frame)}});
        }
    }

    ranging::exchange_plan plan_;
    std::multimap<long double, arrival> flying_;
    fault fault_ = fault::none;
    int spoilt_message_ = 0;
    int sent_ = 0;
};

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
        EXPECT_EQ(checked_distances(air), 2 * message_air::rounds);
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
            EXPECT_EQ(checked_distances(initiator_wraps), 2 * message_air::rounds);
            EXPECT_EQ(checked_distances(responder_wraps), 2 * message_air::rounds);
        }
    }
}

TEST(Exchange, OneSpoiltMessageCostsAtMostItsOwnRange)
{
    for (const char* method : {"ds", "ss"}) {
        const option_values options{{"method", method}};
        const int messages_a_round = message_air{options}.run() / message_air::rounds;
        for (int message = 0; message < messages_a_round; ++message) {
            for (const fault kind :
                 {fault::drop, fault::repeat, fault::replay_later, fault::corrupt, fault::late}) {
                SCOPED_TRACE(testing::Message{} << method << ", message " << message << ", fault "
                                                << static_cast<int>(kind));
                message_air air{options};
                air.run(kind, message);
                const int lost = 2 * message_air::rounds - checked_distances(air);
                EXPECT_EQ(air.stations[0].ranges.size(), 2U * message_air::rounds);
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
