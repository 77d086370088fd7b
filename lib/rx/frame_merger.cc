#include "rx/frame_merger.h"

#include "core/units.h"

#include <algorithm>
#include <tuple>

namespace gr::uwbphy {

void frame_merger::restart()
{
    for (std::deque<frame_report>& frames : held_)
        frames.clear();
    recent_.clear();
}

std::int64_t frame_merger::first_held_sample(std::int64_t index) const
{
    for (const std::deque<frame_report>& frames : held_)
        for (const frame_report& frame : frames)
            index = std::min(index, frame.fields.front().start.whole);
    return index;
}

std::optional<std::size_t> frame_merger::earliest_channel() const
{
    const auto time_in = [&](std::size_t channel) {
        return std::pair{held_[channel].front().rmarker.whole,
                         held_[channel].front().rmarker.fraction};
    };
    std::optional<std::size_t> earliest;
    for (std::size_t channel = 0; channel < held_.size(); ++channel)
        if (!held_[channel].empty() && (!earliest || time_in(channel) < time_in(*earliest)))
            earliest = channel;
    return earliest;
}

/// Two channels may take different paths of one frame for its first.
std::int64_t frame_merger::slack_samples(const frame_report& frame) const
{
    constexpr double echoes_s = 100e-9;
    return ceil_to_int((echoes_s + 2 / channels_.front().chip_rate_hz) * frame.sample_rate_hz);
}

bool frame_merger::is_copy_of(const hearing& heard, std::size_t channel,
                              const frame_report& other) const
{
    constexpr double leak_db = 30;
    constexpr double clear_lead_db = 0.5;
    const tuned_channel& own = channels_[heard.channel];
    const tuned_channel& rival = channels_[channel];
    const frame_report& frame = heard.frame;
    if (channel == heard.channel || own.chip_rate_hz != rival.chip_rate_hz ||
        std::abs(frame.rmarker.whole - other.rmarker.whole) > slack_samples(frame) ||
        other.fcs_ok == false || (frame.psdu != other.psdu && frame.fcs_ok != false))
        return false;
    const double lead_db = other.level_dbfs - frame.level_dbfs;
    const double apart_hz = std::abs(own.heard_at_hz - rival.heard_at_hz);
    if (apart_hz > 0.55 * (own.width_hz + rival.width_hz))
        return lead_db > leak_db;
    if (frame.fcs_ok == false)
        return true;
    if (std::abs(lead_db) > clear_lead_db)
        return lead_db > 0;
    // A wide channel holds all of a narrow one's frame.
    return std::tie(rival.is_guess, rival.width_hz, channel) <
           std::tie(own.is_guess, own.width_hz, heard.channel);
}

bool frame_merger::is_copy(const hearing& heard) const
{
    for (std::size_t channel = 0; channel < held_.size(); ++channel)
        for (const frame_report& other : held_[channel]) {
            if (is_copy_of(heard, channel, other))
                return true;
            if (other.rmarker.whole > heard.frame.rmarker.whole + slack_samples(other))
                break;
        }
    return std::any_of(recent_.begin(), recent_.end(), [&](const hearing& other) {
        return is_copy_of(heard, other.channel, other.frame);
    });
}

void frame_merger::release(std::span<const std::int64_t> unsettled,
                           std::vector<frame_report>& frames, std::vector<frame_report>& copies)
{
    while (const std::optional<std::size_t> channel = earliest_channel()) {
        const std::int64_t rmarker = held_[*channel].front().rmarker.whole;
        const std::int64_t slack = slack_samples(held_[*channel].front());
        for (std::size_t other = 0; other < held_.size(); ++other)
            if (other != *channel && unsettled[other] <= rmarker + slack)
                return;
        while (!recent_.empty() && recent_.front().frame.rmarker.whole < rmarker - slack)
            recent_.pop_front();
        hearing heard{*channel, std::move(held_[*channel].front())};
        held_[*channel].pop_front();
        (is_copy(heard) ? copies : frames).push_back(heard.frame);
        recent_.push_back(std::move(heard));
    }
}

} // namespace gr::uwbphy
