#include <gnuradio/uwbphy/ranging/exchange_listener.h>

#include "core/units.h"

#include <algorithm>

namespace gr::uwbphy {
namespace {

using enum ranging_message::kinds;
using enum ranging_message::methods;

} // namespace

bool exchange_listener::conclude(const exchange& messages, const heard& last, range_report& result)
{
    const ranging_message& message = last.message;
    const auto is_timed = [&](ranging_message::kinds kind) {
        return messages.contains(kind) && messages.at(kind).time;
    };
    const auto counts_from = [](const heard& earlier, const heard& later) {
        return static_cast<double>((*later.time - *earlier.time) * later.counts_per_s);
    };
    const auto measure = [&](const exchange_intervals& intervals) {
        result.measure(intervals, last.counts_per_s);
    };
    if (message.is_dw1000 && message.kind == final) {
        result.method = "ds-overheard";
        if (!is_timed(poll) || !is_timed(response)) {
            result.failure = "a kit's final has only the initiator's times, and its poll and "
                             "response were not both timed";
            return true;
        }
        measure({message.interval(0, 1),
                 counts_from(messages.at(poll), messages.at(response)),
                 counts_from(messages.at(response), last),
                 message.interval(1, 2),
                 {},
                 0,
                 last.deviation_s,
                 last.deviation_s});
    } else if (message.method == single_sided && message.kind == response) {
        result.method = "ss-overheard";
        if (!is_timed(poll)) {
            result.failure = "its poll was not timed";
            return true;
        }
        constexpr double ppm_deviation = 0.01;
        measure({counts_from(messages.at(poll), last),
                 message.interval(0, 1),
                 {},
                 {},
                 last.clock_ppm,
                 ppm_deviation,
                 last.deviation_s,
                 message.deviation_s});
    } else if (message.method == double_sided && message.kind == report) {
        if (!messages.contains(final)) {
            result.failure = "its final was not heard";
            return true;
        }
        const ranging_message& from_a = messages.at(final).message;
        measure({from_a.interval(0, 1),
                 message.interval(0, 1),
                 message.interval(1, 2),
                 from_a.interval(1, 2),
                 {},
                 0,
                 from_a.deviation_s,
                 message.deviation_s});
        result.likely_blocked = from_a.likely_blocked || message.likely_blocked;
    } else if (message.kind == report && messages.contains(report) &&
               messages.at(report).message.source != message.source) {
        const heard& from_b = messages.at(report);
        result.method = "mms";
        measure({message.interval(0, 1),
                 from_b.message.interval(1, 0),
                 {},
                 {},
                 last.time ? std::optional{((1 + from_b.clock_ppm * per_ppm) /
                                                (1 + last.clock_ppm * per_ppm) -
                                            1) /
                                           per_ppm}
                           : std::nullopt,
                 0.01,
                 message.deviation_s,
                 from_b.message.deviation_s});
    } else {
        return false;
    }
    return true;
}

/// Every STS must be valid here, and so must those that each sender had received.
std::optional<bool> exchange_listener::is_trusted(const exchange& messages)
{
    std::optional<bool> trusted;
    for (const auto& [kind, each] : messages)
        if (each.sts_ok)
            trusted =
                trusted.value_or(true) && *each.sts_ok && (kind == poll || each.message.sts_ok);
    return trusted;
}

std::optional<range_report> exchange_listener::hear(const frame_report& frame, bool has_time)
{
    constexpr std::size_t most_pairs = 4096;
    const std::optional<ranging_message> message =
        frame.fcs_ok == false ? std::nullopt : ranging_message::parse(frame.psdu);
    if (!message)
        return std::nullopt;
    if (open_.size() == most_pairs)
        open_.clear();
    exchange& messages = open_[std::minmax(message->source, message->destination)];
    const heard last{
        *message,        has_time ? std::optional{frame.time_of(frame.rmarker)} : std::nullopt,
        frame.clock_ppm, frame.rmarker_deviation_s,
        frame.sts_ok,    frame.counts_per_s};
    const bool is_repeat = messages.contains(message->kind) &&
                           messages.at(message->kind).message.build() == message->build();
    if (is_repeat)
        return std::nullopt;
    const bool ends_a_kits_exchange =
        message->is_dw1000 && (message->kind == poll || messages.contains(final));
    std::erase_if(messages, [&](const auto& entry) {
        const ranging_message& earlier = entry.second.message;
        return earlier.round != message->round || earlier.is_dw1000 != message->is_dw1000 ||
               earlier.method != message->method || ends_a_kits_exchange;
    });

    const bool is_from_initiator = message->kind == final || message->method == mms;
    range_report result{message->is_dw1000 ? kit_rounds_ : message->round,
                        is_from_initiator ? message->source : message->destination,
                        is_from_initiator ? message->destination : message->source};
    const bool is_concluded = conclude(messages, last, result);
    messages.insert_or_assign(message->kind, last);
    if (const std::optional<radio_time> first = messages.begin()->second.time)
        result.time_s = first->seconds();
    result.trusted = is_trusted(messages);
    kit_rounds_ += is_concluded && message->is_dw1000 ? 1 : 0;
    return is_concluded ? std::optional{result} : std::nullopt;
}

} // namespace gr::uwbphy
