#include "engine/frame_merger.h"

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

std::optional<std::size_t> frame_merger::earliest_lane() const
{
    const auto time_in = [&](std::size_t lane) {
        return std::pair{held_[lane].front().rmarker.whole, held_[lane].front().rmarker.fraction};
    };
    std::optional<std::size_t> earliest;
    for (std::size_t lane = 0; lane < held_.size(); ++lane)
        if (!held_[lane].empty() && (!earliest || time_in(lane) < time_in(*earliest)))
            earliest = lane;
    return earliest;
}

/// Two lanes may take different paths of one frame for its first.
std::int64_t frame_merger::slack_samples(const frame_report& frame) const
{
    constexpr double echoes_s = 100e-9;
    return ceil_to_int((echoes_s + 2 / lanes_.front().chip_rate_hz) * frame.sample_rate_hz);
}

bool frame_merger::is_copy_of(const hearing& heard, std::size_t lane,
                              const frame_report& other) const
{
    constexpr double leak_db = 30;
    constexpr double clear_lead_db = 0.5;
    const planned_lane& own = lanes_[heard.lane];
    const planned_lane& rival = lanes_[lane];
    const frame_report& frame = heard.frame;
    if (lane == heard.lane || own.chip_rate_hz != rival.chip_rate_hz ||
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
    return std::tie(rival.is_guess, rival.width_hz, lane) <
           std::tie(own.is_guess, own.width_hz, heard.lane);
}

bool frame_merger::is_copy(const hearing& heard) const
{
    for (std::size_t lane = 0; lane < held_.size(); ++lane)
        for (const frame_report& other : held_[lane]) {
            if (is_copy_of(heard, lane, other))
                return true;
            if (other.rmarker.whole > heard.frame.rmarker.whole + slack_samples(other))
                break;
        }
    return std::any_of(recent_.begin(), recent_.end(), [&](const hearing& other) {
        return is_copy_of(heard, other.lane, other.frame);
    });
}

void frame_merger::release(std::span<const std::int64_t> unsettled,
                           std::vector<frame_report>& frames, std::vector<frame_report>& copies)
{
    while (const std::optional<std::size_t> lane = earliest_lane()) {
        const std::int64_t rmarker = held_[*lane].front().rmarker.whole;
        const std::int64_t slack = slack_samples(held_[*lane].front());
        for (std::size_t other = 0; other < held_.size(); ++other)
            if (other != *lane && unsettled[other] <= rmarker + slack)
                return;
        while (!recent_.empty() && recent_.front().frame.rmarker.whole < rmarker - slack)
            recent_.pop_front();
        hearing heard{*lane, std::move(held_[*lane].front())};
        held_[*lane].pop_front();
        (is_copy(heard) ? copies : frames).push_back(heard.frame);
        recent_.push_back(std::move(heard));
    }
}

} // namespace gr::uwbphy
