#pragma once

#include "coding/fcs.h"
#include "sync/acquisition.h"
#include <functional>
#include <gnuradio/uwbphy/core/report.h>
#include <gnuradio/uwbphy/phy/frame_plan.h>

namespace gr::uwbphy::phy {

/// Decodes what follows one preamble, a stretch at a time as the samples come.
class frame_decoder
{
public:
    enum class verdict { no_header, cut_short, decoded };

    /// A decoder that is asked for soft values gives them too, and may leave the PSDU out. One that
    /// stops at the airtime, which only a PHY with a monitor can, reports a cut frame too.
    enum class depth { psdu, soft_values, airtime };

    struct outcome {
        verdict result;
        bool trusted = false; ///< its checks passed, so no other frame hides in its span
        frame_report report = {};
        bool had_header = true;
        bool has_unread_tail = false;
        std::vector<float> soft = {}; ///< as frame_coder has them
        bool is_faint = false;        ///< most of its data looked like noise
        /// The reports after the first, where a burst holds several frames.
        std::vector<frame_report> further_reports = {};
        int bad_headers = 0;   ///< whose check sequence failed
        bool lost_end = false; ///< a burst broke off, but its whole frames are reported
        bool goes_on = false; ///< another frame began within this one, and the decoder now has that
        bool is_foreign = false; ///< it has another preamble, and is decoded only to be cancelled
        std::size_t header_values = 0; ///< how many of `soft` are a header's that has been read

        /// The outcome of a frame with these reports. Without any, the frame counts as cut short.
        [[nodiscard]] static outcome of(std::vector<frame_report> reports);
    };

    virtual ~frame_decoder() = default;

    /// Goes as far as the stream allows. Nothing while it needs more samples.
    [[nodiscard]] virtual std::optional<outcome> advance() = 0;
    /// Roughly where it stands in the stream. It will read nothing before this sample.
    [[nodiscard]] virtual std::int64_t first_needed_sample() const = 0;
    /// With the depth `airtime`: where its frame began, once a valid header has come.
    [[nodiscard]] virtual std::optional<std::int64_t> confirmed_start_sample() const
    {
        return std::nullopt;
    }
    /// Its frame is known to reach this far, so a search beside it may dwell up to here.
    [[nodiscard]] virtual std::int64_t reached_sample() const { return first_needed_sample(); }
};

/// `inner`, with its outcome passed through `finish`, which may change it.
[[nodiscard]] std::unique_ptr<frame_decoder>
finished_by(std::unique_ptr<frame_decoder> inner,
            std::function<void(frame_decoder::outcome&)> finish);
/// A decoder for an outcome that is known already. It reads nothing, and stands at this sample.
[[nodiscard]] std::unique_ptr<frame_decoder> decided(frame_decoder::outcome outcome,
                                                     std::int64_t sample);

[[nodiscard]] bool is_all_zeros(std::span<const std::uint8_t> psdu);

/// Whether the PSDU of a faint frame was sent at all.
[[nodiscard]] bool is_more_than_silence(std::span<const std::uint8_t> psdu, fcs_kind fcs);

/// Puts a PSDU into the report, with its FCS checked and its MAC header read. Returns whether it
/// can be trusted.
bool report_psdu(frame_report& report, octets psdu, fcs_kind fcs, int failed_blocks);

/// If a PSDU that was checked for an FCS of 16 bits has one of 32, it makes the report say that.
void try_longer_fcs(frame_report& report);

/// A report with what a response tells, and no times yet.
[[nodiscard]] frame_report channel_report(const sync::channel_estimate& channel,
                                          const sync::first_path& path,
                                          const sync::frame_sampler& sampler,
                                          const std::optional<dsp::interferer>& strongest);

/// What a field that fits its key says about the first path, against the report's RMARKER.
struct secure_arrival {
    double later_s;
    double deviation_s;
    std::optional<double> least_later_s; ///< that it proves, if the key is secret
};
/// Anyone can send the rest of a frame early, so the RMARKER follows the keyed field if that is
/// clearly later, and is never earlier than that proves.
void follow_secure_path(frame_report& report, const secure_arrival& keyed);

struct shr_chips {
    std::int64_t sync;
    std::int64_t sfd;
    std::int64_t rmarker;
};

/// Times the RMARKER, the SHR and the `fields` after it, whose chips count from the RMARKER.
void report_fields(frame_report& report, shr_chips shr, std::span<const planned_field> fields,
                   const std::function<sample_time(std::int64_t)>& arrival_of);

/// A report with what every coherent receiver measures. `clock` has been tracked through the
/// frame, and `fields` are those after the SFD, in chips from the RMARKER.
[[nodiscard]] frame_report measured_report(const sync::acquisition& acquired,
                                           const sync::carrier_timing_tracker& clock,
                                           const sync::frame_sampler& sampler,
                                           std::span<const planned_field> fields);

} // namespace gr::uwbphy::phy
