#pragma once

#include "phy/frame_detector.h"
#include "phy/stream_receiver.h"

/// What the families give to a search that is told nothing of the frames to come.
namespace gr::uwbphy::phy::blind {

/// Tells cheaply where a family's frame may begin, and with which options.
class scan_detector
{
public:
    struct distances {
        std::int64_t stride_samples; ///< between dwells
        std::int64_t lead_samples;   ///< how far before a dwell it reads, and its frame may begin
        std::int64_t reach_samples;  ///< the same after it
        bool is_only_guess = false;  ///< it has no other, so a trial goes on until a frame comes
    };

    virtual ~scan_detector() = default;

    [[nodiscard]] virtual distances spans() const = 0;
    /// Options that it may give, for whose receiver the most history is needed.
    [[nodiscard]] virtual option_values example() const = 0;
    /// A dwell that `follows_on` comes one stride after the last.
    [[nodiscard]] virtual std::vector<option_values> look(std::int64_t start, bool follows_on) = 0;
};

/// The options with the PHY whose format stands for a scan at this rate: it names the carrier, and
/// says how the stream is conditioned. Throws input_error.
[[nodiscard]] settings leading_options(const settings& options, double sample_rate_hz);

/// A scan looks for each kind of preamble that the sample rate can carry, or for that of the option
/// `phy` if it is given. This detects those that repeat a symbol, and is null if none is wanted.
/// Its frames can be cancelled, and must then pass through join_fragments().
[[nodiscard]] std::unique_ptr<frame_detector> make_repeat_detector(const reception& given);
/// The scan detectors for all other kinds.
[[nodiscard]] std::vector<std::unique_ptr<scan_detector>>
make_scan_detectors(const reception& given);

/// Joins the MMS fragments that `inner` gives, a millisecond apart, into packets, and finds the
/// integrity fragments after them by their power. Other frames pass, and may overtake a packet.
[[nodiscard]] std::unique_ptr<stream_receiver>
join_fragments(std::unique_ptr<stream_receiver> inner, const reception& given);

} // namespace gr::uwbphy::phy::blind
