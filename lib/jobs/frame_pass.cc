#include "jobs/frame_pass.h"

#include <algorithm>

namespace gr::uwbphy {

bool heard_frame::has_bad_fcs() const
{
    return std::ranges::any_of(inner_frames,
                               [](const frame_report& frame) { return frame.fcs_ok == false; });
}

sample_span heard_frame::span() const
{
    return {report().fields.front().start.whole - lost_samples,
            report().fields.back().end.whole - lost_samples};
}

std::vector<sample_span> heard_frame::stretches(std::int64_t least_silence) const
{
    std::vector<sample_span> runs;
    for (const received_field& field : report().fields) {
        const sample_span own{field.start.whole - lost_samples, field.end.whole - lost_samples};
        if (runs.empty() || !runs.back().meets(own, least_silence))
            runs.push_back(own);
        runs.back().end = own.end;
    }
    return runs;
}

std::vector<heard_frame> frame_pass::step()
{
    const frame_receiver& receiver = decoder_.receiver();
    std::vector<heard_frame> frames;
    for (frame_report& report : decoder_.step()) {
        if (frames.empty() || frames.back().report().rmarker != report.rmarker)
            frames.push_back({{}, lost_samples_});
        frames.back().inner_frames.push_back(std::move(report));
    }
    // A step that meets a gap gives the frames before it, and stops there.
    if (receiver.counts().gaps > std::ssize(gaps_)) {
        gaps_.push_back(decoder_.position());
        lost_samples_ = receiver.position() - gaps_.back();
    }
    return frames;
}

} // namespace gr::uwbphy
