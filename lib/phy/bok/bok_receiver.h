#pragma once

#include "phy/bok/framing.h"
#include "phy/coded_format.h"

namespace gr::uwbphy::phy::bok {

/// The one receiver of both PHYs. All that it takes by reference must outlive it.
[[nodiscard]] std::unique_ptr<staged_receiver>
make_bok_receiver(const dialect& spoken, const framing& frames, const sync::preamble& code,
                  const reception& given, frame_decoder::depth wanted);

/// Tells how long frames are on the air. It is the receiver without its decoder: it reads each
/// header, and follows the body's signal to its end, or until that signal is lost.
class frame_tracker
{
public:
    /// A frame with a valid header. All three are sample indices.
    struct airtime {
        std::int64_t first;
        std::int64_t detected; ///< where the dwell that found its preamble began
        std::int64_t end;      ///< as far as the frame has been followed
    };

    virtual ~frame_tracker() = default;

    /// Goes as far as the stream allows, and gives the frames that ended meanwhile.
    [[nodiscard]] virtual std::vector<airtime> advance() = 0;
    [[nodiscard]] virtual std::optional<airtime> under_way() const = 0;
    /// No frame that has yet to end has an earlier `first` or `detected` than these.
    [[nodiscard]] virtual airtime earliest_to_come() const = 0;
    [[nodiscard]] virtual std::int64_t first_needed_sample() const = 0;
};

[[nodiscard]] std::unique_ptr<frame_tracker> make_frame_tracker(const dialect& spoken,
                                                                const framing& frames,
                                                                const sync::preamble& code,
                                                                const reception& given);

/// Decodes a body from its symbols' scores. While an FCS fails, the inner code and the demapper
/// help one another, for so many further `rounds` at the most, where a label has several bits.
/// `corrected` gets Reed-Solomon's count.
[[nodiscard]] framing::contents decode_body(const framing& frames, const framing::header& header,
                                            const alphabet& keying, std::span<const float> scores,
                                            int rounds, int& corrected);

} // namespace gr::uwbphy::phy::bok
