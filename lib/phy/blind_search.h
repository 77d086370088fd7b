#pragma once

#include "phy/frame_detector.h"
#include "phy/stream_receiver.h"

/// What the families give to a search that is told nothing of the frames to come.
namespace gr::uwbphy::phy::blind {

/// Tells cheaply where a family's frame may begin, and in which modes.
class scan_detector
{
public:
    struct distances {
        std::int64_t stride_samples; ///< between dwells
        std::int64_t lead_samples;   ///< how far before a dwell it reads, and its frame may begin
        std::int64_t reach_samples;  ///< the same after it
        bool is_only_guess = false;  ///< its one hypothesis is tried until a frame comes
    };

    virtual ~scan_detector() = default;

    [[nodiscard]] virtual distances spans() const = 0;
    /// Of the modes that it may give, the one whose receiver needs the longest history.
    [[nodiscard]] virtual frame_mode example() const = 0;
    /// A dwell that `follows_on` comes one stride after the last.
    [[nodiscard]] virtual std::vector<frame_mode> dwell(std::int64_t start, bool follows_on) = 0;
};

/// Detects the preambles of all PHYs that repeat a symbol and have no scan detector. Its frames can
/// be cancelled, and must then pass through join_fragments().
[[nodiscard]] std::unique_ptr<frame_detector> make_repeat_detector(const reception& given);

/// The same for the frames whose symbol is not `own`, and lasts at most `longest_foreign_symbol_s`.
/// It makes every dwell that it is asked for.
[[nodiscard]] std::unique_ptr<frame_detector> make_foreign_detector(const reception& given,
                                                                    const sync::preamble& own);
/// That of the 16 and 64 MHz PRFs, which nearly all devices use.
inline constexpr double longest_foreign_symbol_s = 1.02e-6;

/// Joins the ranging fragments that `inner` gives into packets. Other frames pass, and may overtake
/// a packet.
[[nodiscard]] std::unique_ptr<stream_receiver>
join_fragments(std::unique_ptr<stream_receiver> inner, const reception& given);

} // namespace gr::uwbphy::phy::blind
