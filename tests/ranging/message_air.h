#pragma once

#include "ranging/party.h"

#include <functional>
#include <map>

namespace gr::uwbphy::test {

enum class fault { none, drop, repeat, replay_later, corrupt, late };

struct station {
    std::unique_ptr<ranging::party> party;
    double place_m;
    long double ppm;
    long double first_reading_s;
    std::vector<range_report> ranges = {};
    coding::sts_seed expected_sts = {};

    [[nodiscard]] radio_time clock_at(long double true_s) const
    {
        return radio_time{} + (first_reading_s + true_s * (1 + ppm / 1e6L));
    }
    [[nodiscard]] long double true_s_of(radio_time time) const
    {
        return (time.seconds() - first_reading_s) / (1 + ppm / 1e6L);
    }
};

/// An air that has no samples. It has an initiator at 0 m, a responder at 10 m, and unless the
/// options list only that one, another at 25 m.
class message_air
{
public:
    static constexpr int usual_rounds = 4;

    explicit message_air(const option_values& given, long double initiator_start_s = 1,
                         long double responder_start_s = 2, int rounds = usual_rounds)
        : plan_(given.contains("responders") ? settings{given}
                                             : settings{given}.with("responders", "0002,0003"),
                true, 0),
          exchanges_(rounds * std::ssize(plan_.responders))
    {
        stations.push_back({ranging::make_initiator(plan_, exchanges_), 0, 38, initiator_start_s});
        const auto responder = [&](const char* address) {
            return ranging::make_responder({settings{given}.with("address", address), false, 0});
        };
        stations.push_back({responder("0002"), 10, -40, responder_start_s});
        if (plan_.responders.size() > 1)
            stations.push_back({responder("0003"), 25, 7, 3});
    }

    /// Gives the number of messages that were sent.
    int run(fault kind = fault::none, int spoilt_message = 0)
    {
        fault_ = kind;
        spoilt_message_ = spoilt_message;
        constexpr long double step_s = 10e-6;
        // An exchange that times out takes a little longer than the period.
        for (long double now_s = 0;
             now_s < (1.05 * static_cast<double>(exchanges_) + 2) * plan_.period_s;
             now_s += step_s) {
            for (; !flying_.empty() && flying_.begin()->first < now_s;
                 flying_.erase(flying_.begin())) {
                const arrival& next = flying_.begin()->second;
                ranging::actions out;
                next.frame.psdu.empty() ? next.to->party->on_packet(next.frame)
                                        : next.to->party->on_frame(next.frame, out);
                carry_out(*next.to, out);
            }
            for (; !packets_.empty() && packets_.begin()->first < now_s;
                 packets_.erase(packets_.begin()))
                radiate(*packets_.begin()->second.first, packets_.begin()->second.second);
            for (station& each : stations) {
                ranging::actions out;
                each.party->on_time(each.clock_at(now_s), out);
                carry_out(each, out);
            }
        }
        return sent_;
    }

    std::vector<station> stations;
    /// An attacker, who sees each message and may change it. Its STS counts as valid even so.
    std::function<void(octets&)> on_message = [](octets& /*payload*/) {};
    /// The same for the STS of an MMS packet, which must then be the one that is expected.
    std::function<void(coding::sts_seed&)> on_packet = [](coding::sts_seed& /*sts*/) {};

private:
    struct arrival {
        station* to;
        frame_report frame;
    };

    void carry_out(station& from, const ranging::actions& out)
    {
        from.ranges.insert(from.ranges.end(), out.ranges.begin(), out.ranges.end());
        if (out.expected_packet)
            from.expected_sts = out.expected_packet->sts;
        if (out.packet)
            packets_.insert({from.true_s_of(out.packet->rmarker), {&from, *out.packet}});
        for (ranging::actions::message message : out.messages) {
            on_message(message.payload);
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

    /// Gives the frame as it will arrive, to be filled in.
    frame_report& fly(const station& from, station& to, radio_time rmarker, double delay_s)
    {
        const long double true_s =
            from.true_s_of(rmarker) + delay_s + std::abs(to.place_m - from.place_m) / light_m_per_s;
        frame_report frame;
        frame.sample_rate_hz = 1e9;
        frame.clock = time_base{0, to.clock_at(true_s)};
        frame.clock_ppm = static_cast<double>((1e6L + from.ppm) / (1e6L + to.ppm) * 1e6L - 1e6L);
        frame.fields.push_back({"SYNC", {-70'000, 0}, {0, 0}});
        return flying_.insert({true_s + 50e-6, {&to, std::move(frame)}})->second.frame;
    }

    void radiate(const station& from, const ranging::actions::message& message, double delay_s,
                 bool is_whole)
    {
        for (station& to : stations) {
            frame_report& frame = fly(from, to, message.rmarker, delay_s);
            frame.psdu = message.payload;
            frame.fcs_ok = is_whole;
            frame.sts_ok = plan_.has_sts ? std::optional{true} : std::nullopt;
        }
    }

    void radiate(const station& from, ranging::actions::sent_packet packet)
    {
        on_packet(packet.sts);
        for (station& to : stations)
            if (&to != &from)
                fly(from, to, packet.rmarker, 0).sts_ok = packet.sts.key == to.expected_sts.key;
    }

    ranging::exchange_plan plan_;
    std::int64_t exchanges_;
    std::multimap<long double, arrival> flying_;
    std::multimap<long double, std::pair<station*, ranging::actions::sent_packet>> packets_;
    fault fault_ = fault::none;
    int spoilt_message_ = 0;
    int sent_ = 0;
};

} // namespace gr::uwbphy::test
