#pragma once

#include "conformance/frame_model.h"
#include "conformance/power_meter.h"
#include "conformance/rule_checks.h"
#include "phy/air_format.h"

namespace gr::uwbphy::conformance {

/// A frame as the receiver found it, and as it should have been sent.
struct found_frame {
    const frame_report& received;
    frame_plan plan;
    std::int64_t lost_samples = 0; ///< by which its times are ahead of the samples' indices
    bool lacks_header = false;     ///< so that only its SHR is known
};

/// What holds for a whole recording.
struct recording_facts {
    double sample_rate_hz = 0;
    /// Clipping shows only in the samples as they are stored, before any tuner.
    double stored_rate_hz = 0;
    bool has_integer_samples = false;
    double tuned_hz = 0;
    bool is_tuning_known = false;
};

/// Measures one transmitter, a frame at a time, in bounded memory. A rule fails if all frames
/// together break it, or one frame alone clearly does.
class inspector
{
public:
    inspector(const phy::air_format& format, recording_facts facts, bench_setup setup);

    enum class outcome {
        measured,
        no_known_pulse,
        chance_header ///< neither its pulses nor the FCS bear it out
    };
    /// Frames come in order of time.
    outcome add(found_frame found, dsp::sample_window& recorded, dsp::sample_window& stored);

    [[nodiscard]] std::int64_t frames() const { return pooled_.frames; }
    /// `no_frames` is the reason to give if there was none. `headerless_frames` counts the SFDs
    /// that led to no valid header.
    [[nodiscard]] report conclude(const std::string& no_frames,
                                  std::int64_t headerless_frames) const;

private:
    [[nodiscard]] frame_model model_of(found_frame found, dsp::sample_window& samples) const;
    [[nodiscard]] evidence evidence_of(const observation& seen) const;
    void note_failures(const evidence& frame);
    [[nodiscard]] report judge(const evidence& given) const;

    phy::conformance_rules rules_;
    sync::preamble preamble_;
    bool has_header_ = false;
    recording_facts facts_;
    bench_setup setup_;
    chip_grid grid_;
    std::optional<power_meter> power_; ///< only with a calibration
    observation pooled_;
    std::map<std::string, measurement> first_failures_; ///< of single frames, by rule
    std::string echo_reason_; ///< if any frame came with echoes, none shows the pulse alone
};

} // namespace gr::uwbphy::conformance
