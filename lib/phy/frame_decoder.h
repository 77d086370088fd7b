#pragma once

#include "sync/acquisition.h"
#include <gnuradio/uwbphy/core/report.h>
#include <gnuradio/uwbphy/phy/frame_plan.h>

namespace gr::uwbphy::phy {

/// Decodes what follows one preamble, a stretch at a time as the samples come.
class frame_decoder
{
public:
    enum class verdict { no_header, cut_short, decoded };

    struct outcome {
        verdict result;
        bool trusted = false; ///< its checks passed, so no other frame hides in its span
        frame_report report = {};
        bool had_header = true;
        bool has_unread_tail = false;
    };

    virtual ~frame_decoder() = default;

    /// Goes as far as the stream allows. Nothing while it needs more samples.
    [[nodiscard]] virtual std::optional<outcome> advance() = 0;
    /// Roughly where it stands in the stream. It will read nothing before this sample.
    [[nodiscard]] virtual std::int64_t first_needed_sample() const = 0;
};

/// A report with what every coherent receiver measures. `clock` has been tracked through the
/// frame, and `fields` are those after the SFD, in chips from the RMARKER.
[[nodiscard]] frame_report measured_report(const sync::acquisition& acquired,
                                           const sync::sender_clock& clock,
                                           const sync::frame_sampler& sampler,
                                           std::span<const planned_field> fields);

} // namespace gr::uwbphy::phy
