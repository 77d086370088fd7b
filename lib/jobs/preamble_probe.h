#pragma once

#include "dsp/sample_window.h"
#include "jobs/frame_pass.h"
#include "phy/air_format.h"

#include <map>

namespace gr::uwbphy {

/// Asks receivers whose preamble a stretch of a recording holds.
class preamble_probe
{
public:
    /// `samples` must outlive the probe, and have the channel at their centre.
    preamble_probe(dsp::sample_window& samples, double sample_rate_hz, const settings& options,
                   const phy::air_format& format);

    struct finding {
        bool has_sfd = false;
        bool has_far_clock = false; ///< it is beyond the receiver's usual search
    };
    /// The preamble that the options name, however short. In the span's first `sync_length`
    /// samples, its clock may be up to 1100 ppm off.
    [[nodiscard]] std::optional<finding> find_own(sample_span span, std::int64_t sync_length);
    /// How often the receiver meets that preamble as it is set up, to hear the weakest frames.
    [[nodiscard]] std::int64_t count_own(sample_span span);
    /// A preamble that a scan knows, and that is not the sender's.
    [[nodiscard]] bool finds_other(sample_span span);

private:
    struct hearing {
        std::int64_t preambles = 0;
        std::int64_t sfds = 0;
        std::vector<frame_report> frames;
    };
    /// What the receiver finds in the span, with the carrier moved down by `shift_hz`.
    hearing listen(frame_receiver& receiver, sample_span span, double shift_hz);

    dsp::sample_window& samples_;
    double sample_rate_hz_;
    settings options_;
    double carrier_hz_;
    bool is_narrowband_;
    int clock_steps_;                         ///< on each side
    std::map<int, frame_receiver> receivers_; ///< by their clocks' steps
    frame_receiver usual_receiver_;
    std::optional<frame_receiver> scanner_;
};

/// The options of a receiver that finds other senders on the same channel.
[[nodiscard]] settings scanning_options(const settings& options);

} // namespace gr::uwbphy
