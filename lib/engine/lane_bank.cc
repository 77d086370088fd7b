#include "engine/lane_bank.h"

#include "core/units.h"
#include "engine/checkpoint.h"

#include <algorithm>
#include <limits>

namespace gr::uwbphy {
namespace {

/// Takes back what a lane counted of a frame that is not reported.
void uncount(const frame_report& frame, receiver_counts& counts)
{
    count_verdicts(frame, -1, counts);
    if (frame.burst_index.value_or(0) > 0)
        return;
    for (std::int64_t* stage : {&counts.preambles, &counts.sfds, &counts.headers})
        *stage = std::max<std::int64_t>(*stage - 1, 0);
}

} // namespace

lane_bank::lane_bank(settings wanted, double sample_rate_hz, bool has_real_samples,
                     bank_memory& memory)
    : options(std::move(wanted)),
      is_real(has_real_samples),
      sample_rate_hz_(sample_rate_hz),
      delay_samples_(options.number("rx-delay") * sample_rate_hz),
      memory_(memory),
      plan_(plan_lanes(options, sample_rate_hz, is_real)),
      merger_(plan_.lanes)
{
    if (plan_.needs_tuner)
        tuner_.emplace(plan_.make_tuner(sample_rate_hz, is_real));
    while (memory.lanes.size() < plan_.lanes.size()) {
        phy::link_state& link = memory.lanes.emplace_back().link;
        link = memory.lanes.front().link;
        link.hints.clear();
    }
    while (lanes_.size() < plan_.lanes.size())
        add_lane();
    add_common_warnings();
}

void lane_bank::add_lane()
{
    constexpr double least_widths_for_neighbours = 1.5;
    const std::size_t index = lanes_.size();
    const planned_lane& planned = plan_.lanes[index];
    const double rate_hz = tuner_ ? tuner_->rate_hz(index) : sample_rate_hz_;
    const bool has_neighbours =
        tuner_ || (plan_.centre_hz && rate_hz > least_widths_for_neighbours * planned.width_hz);
    lanes_.push_back({std::make_unique<receive_loop>(
        has_neighbours ? planned.options.with("cir", "true") : planned.options, rate_hz,
        memory_.lanes[index])});
    const bool follows_phase = options.text("detector") != "energy" &&
                               !lanes_.back().loop->format->preamble().has_random_polarity;
    if (has_neighbours)
        lanes_.back().leaks.emplace(planned.width_hz, rate_hz, follows_phase);
}

/// That a code does not belong on one of many channels is no news.
void lane_bank::add_common_warnings()
{
    std::vector<std::string> common = first_format().warnings();
    for (const lane& each : lanes_)
        std::erase_if(common, [&](const std::string& warning) {
            const std::vector<std::string>& own = each.loop->format->warnings();
            return std::find(own.begin(), own.end(), warning) == own.end();
        });
    plan_.warnings.insert(plan_.warnings.begin(), common.begin(), common.end());
}

void lane_bank::restart(std::int64_t first_sample)
{
    start_ = end_ = first_sample;
    merger_.restart();
    if (tuner_)
        tuner_->restart(first_sample);
    for (std::size_t index = 0; index < lanes_.size(); ++index) {
        lanes_[index].loop->restart(tuner_ ? tuner_->output_from(index, first_sample)
                                           : first_sample);
        if (lanes_[index].leaks)
            lanes_[index].leaks->restart();
    }
}

void lane_bank::push(sample_view piece, std::vector<frame_report>& frames)
{
    if (!tuner_) {
        lanes_[0].loop->stream.borrow(piece);
        end_ = lanes_[0].loop->stream.end();
        return run_lane(0, frames);
    }
    end_ += static_cast<std::int64_t>(piece.size());
    while (tuner_->take_block(piece))
        run_block(frames);
    release(false, frames);
}

void lane_bank::finish(std::vector<frame_report>& frames)
{
    while (tuner_ && tuner_->flush_block())
        run_block(frames);
    for (std::size_t index = 0; index < lanes_.size(); ++index) {
        lanes_[index].loop->stream.close();
        run_lane(index, frames);
    }
    release(true, frames);
}

void lane_bank::run_block(std::vector<frame_report>& frames)
{
    const double power = tuner_->block_power();
    if (retires_at_ && tuner_->block_start() >= *retires_at_) {
        retires_at_.reset();
        for (const lane& each : lanes_)
            each.loop->retire();
    }
    for (std::size_t index = 0; index < lanes_.size(); ++index) {
        const std::span<const sample> channel = tuner_->output(index);
        lanes_[index].leaks->add_block(tuner_->block_start(), power, channel);
        lanes_[index].loop->stream.borrow(sample_view{channel});
        run_lane(index, frames);
        lanes_[index].leaks->keep_from(first_unsettled_in(index));
    }
}

void lane_bank::run_lane(std::size_t index, std::vector<frame_report>& frames)
{
    const lane& own = lanes_[index];
    std::vector<frame_report> heard;
    std::swap(memory_.counts, memory_.lanes[index].counts);
    own.loop->run(heard);
    std::swap(memory_.counts, memory_.lanes[index].counts);
    for (frame_report& frame : heard) {
        if (tuner_)
            move_to_stream(index, frame);
        if (own.leaks && own.leaks->is_leak(frame, delay_samples_)) {
            uncount(frame, memory_.counts);
            ++memory_.leaks;
            continue;
        }
        if (own.leaks && !options.flag("cir"))
            frame.response.reset();
        if (lanes_.size() > 1)
            merger_.add(index, std::move(frame));
        else
            frames.push_back(std::move(frame));
    }
}

void lane_bank::move_to_stream(std::size_t index, frame_report& frame) const
{
    const auto move = [&](sample_time& instant) { instant = tuner_->to_input(index, instant); };
    move(frame.rmarker);
    std::for_each(frame.rmarkers.begin(), frame.rmarkers.end(), move);
    for (received_field& field : frame.fields) {
        move(field.start);
        move(field.end);
    }
    frame.sample_rate_hz = sample_rate_hz_;
}

void lane_bank::release(bool has_ended, std::vector<frame_report>& frames)
{
    std::vector<std::int64_t> unsettled(lanes_.size(), std::numeric_limits<std::int64_t>::max());
    for (std::size_t index = 0; !has_ended && index < lanes_.size(); ++index)
        unsettled[index] = first_unsettled_in(index) - ceil_to_int(delay_samples_);
    std::vector<frame_report> copies;
    merger_.release(unsettled, frames, copies);
    for (const frame_report& copy : copies)
        uncount(copy, memory_.counts);
}

void lane_bank::retire()
{
    if (tuner_)
        retires_at_ = end_;
    else
        lanes_[0].loop->retire();
}

bool lane_bank::has_retired() const
{
    return merger_.first_held_sample(end_) == end_ &&
           std::all_of(lanes_.begin(), lanes_.end(),
                       [](const lane& each) { return each.loop->has_retired(); });
}

void lane_bank::hint(sample_time start, double ppm)
{
    for (std::size_t index = 0; index < lanes_.size(); ++index)
        memory_.lanes[index].link.hints.push_back(
            {tuner_ ? tuner_->to_output(index, start) : start, ppm});
}

std::int64_t lane_bank::first_unsettled_in(std::size_t index) const
{
    const std::int64_t own = lanes_[index].loop->first_unsettled_sample();
    return tuner_ ? tuner_->to_input(index, {own, 0}).whole : own;
}

std::int64_t lane_bank::first_unsettled_sample() const
{
    std::int64_t first = first_unsettled_in(0);
    for (std::size_t index = 1; index < lanes_.size(); ++index)
        first = std::min(first, first_unsettled_in(index));
    return merger_.first_held_sample(first);
}

std::vector<std::int64_t> lane_bank::stance() const
{
    std::vector<std::int64_t> marks{end_, first_unsettled_sample()};
    for (std::size_t index = 0; index < lanes_.size(); ++index) {
        const receive_loop& loop = *lanes_[index].loop;
        const phy::link_state& link = memory_.lanes[index].link;
        marks.insert(marks.end(), {loop.first_unsettled_sample(), loop.first_needed_sample(),
                                   link.next_frame, link.doubt_frames});
    }
    return marks;
}

double lane_bank::clipped_share() const
{
    return tuner_ ? tuner_->clipped_share() : lanes_[0].loop->stream.clipped_share();
}

} // namespace gr::uwbphy
