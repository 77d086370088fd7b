#pragma once

#include <gnuradio/uwbphy/engine/recording_decoder.h>

#include <functional>

namespace gr::uwbphy {

/// Decodes several recordings, and gives their frames in order of time. A frame's time is its
/// recording's date, or 1970 without one, plus its RMARKER; ties go by the order of the paths.
/// The calls without a comment are as recording_decoder's.
class merged_decoder
{
public:
    /// Gives the plan for one recording, just before that is opened for decoding.
    using planner = std::function<decoding_plan(const std::string& path)>;

    /// Needs at least one path. A recording that several paths name is decoded once. Throws
    /// input_error, as does a step that opens a later recording.
    merged_decoder(const std::vector<std::string>& paths, settings options, recording_hints hints,
                   planner plan_for);
    ~merged_decoder();
    merged_decoder(const merged_decoder&) = delete;
    merged_decoder& operator=(const merged_decoder&) = delete;

    /// That of the earliest recording.
    [[nodiscard]] const recording_info& info() const;
    /// Those of all recordings, in the order of the paths.
    [[nodiscard]] std::vector<recording_info> infos() const;
    /// The first sample that was asked for, plus the samples decoded in all recordings.
    [[nodiscard]] std::int64_t position() const;
    /// The duration of the decoded samples.
    [[nodiscard]] double air_s() const;
    /// These three cover the recordings that are done.
    [[nodiscard]] const receiver_counts& counts() const;
    [[nodiscard]] const std::vector<std::string>& warnings() const;
    [[nodiscard]] std::string advice() const;
    /// As frame_receiver's, of the first of those that knows its centre.
    [[nodiscard]] stream_centre centre() const;

    [[nodiscard]] bool done() const;
    /// Gives at most one frame.
    [[nodiscard]] std::vector<frame_report> step();
    /// Ends the run here, and drops the frames that wait for their turn.
    void stop();

    /// The recording that the last step's frame is from.
    [[nodiscard]] const std::string& current_path() const;
    /// That frame's RMARKER, from the date of the earliest recording, to a picosecond.
    [[nodiscard]] radio_time time_of(const frame_report& frame) const;

private:
    struct state;
    std::unique_ptr<state> state_;
};

} // namespace gr::uwbphy
