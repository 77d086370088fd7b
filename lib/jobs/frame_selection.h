#pragma once

#include "conformance/inspector.h"
#include "jobs/burst_ledger.h"

namespace gr::uwbphy {

/// Sorts the frames of a recording into the sender's and the others, chooses those to measure, and
/// keeps the ledger of them all. It holds the reports of the chosen frames only.
class frame_selection
{
public:
    frame_selection(settings options, const phy::air_format& format, double sample_rate_hz,
                    std::int64_t slice_samples, std::int64_t most_frames);

    /// From the receiver that has the user's options. `gaps` are those that it has met so far.
    void add_received(heard_frame frame, std::span<const std::int64_t> gaps);
    void end_reception(const frame_pass& ended);
    [[nodiscard]] std::vector<known_frame> take_known() { return std::move(known_); }
    /// That of the first good frame, or else a typical one.
    [[nodiscard]] frame_plan outlining_plan() const;

    /// From a scan. A frame with the sender's settings, which the receiver missed, is the sender's.
    void add_scanned(heard_frame frame);
    void end_scan();
    /// Frames with a bad FCS are measured only if there is no good one, and if they are no chance
    /// finds.
    void drop_failed_frames(const burst_survey& survey, const frame_outline& outline);

    /// Puts a frame among those to measure, if there is room or if it looks faulty.
    void choose(heard_frame frame);
    void note_result(const heard_frame& frame, const conformance::inspector::result& result);
    void note_unmeasurable(const heard_frame& frame, std::string reason);

    /// Once all chosen frames are measured.
    [[nodiscard]] conformance::burst_census census(const burst_survey& survey,
                                                   const frame_outline& outline,
                                                   const conformance::inspector& inspector);
    [[nodiscard]] std::int64_t left_out() const { return left_out_; }
    /// Whether a frame had other settings than the sender's.
    [[nodiscard]] bool left_out_for_settings() const { return !others_.empty(); }
    [[nodiscard]] std::vector<std::string> warnings() const;

    struct chosen_frame {
        heard_frame heard;
        bool is_extra = false; ///< it comes after the first frames, and looks faulty
    };
    std::deque<chosen_frame> chosen; ///< in order of time
    burst_ledger ledger;

private:
    void leave_out(std::string reason);
    /// Why it is not a frame of the sender that the options describe; empty if it is.
    [[nodiscard]] std::string difference_of(const frame_report& frame) const;
    [[nodiscard]] burst_ledger::scanned_frame describe_scanned(const heard_frame& frame,
                                                               bool has_own_preamble) const;
    /// By what the receiver measured.
    [[nodiscard]] bool looks_faulty(const frame_report& frame) const;
    /// Whether a gap may have taken a part of it.
    [[nodiscard]] bool meets_gap(sample_span span, std::span<const std::int64_t> gaps) const;

    settings options_;
    phy::conformance_rules rules_;
    double carrier_hz_;
    double channel_width_hz_;
    std::int64_t symbol_samples_;
    std::int64_t most_frames_;

    std::vector<known_frame> known_;
    std::vector<sample_span> others_;    ///< the good frames that the receiver left out
    std::vector<sample_span> cut_;       ///< those at a gap
    std::vector<sample_span> mirrored_;  ///< those of the others whose spectrum is mirrored
    std::optional<heard_frame> example_; ///< the first good frame, or else the first
    std::vector<heard_frame> recovered_;
    std::int64_t reported_frames_ = 0;
    std::int64_t offered_frames_ = 0;
    bool has_valid_sts_ = false;
    std::vector<std::int64_t> unmeasured_faulty_; ///< these three are frames' first samples
    std::vector<std::int64_t> unkeyed_;
    std::vector<std::int64_t> lacking_pulses_;
    std::int64_t inspected_frames_ = 0;
    std::int64_t left_out_ = 0;
    std::string first_reason_;
};

} // namespace gr::uwbphy
