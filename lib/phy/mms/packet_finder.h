#pragma once

#include "phy/frame_detector.h"
#include "phy/mms/packet_samples.h"

namespace gr::uwbphy::phy::mms {

/// The packets that are under way.
using known_packets = std::span<const std::shared_ptr<packet_samples>>;

/// Detects packets that nobody has hinted at, by their first fragment alone. Its calls are those of
/// a frame_detector, but an acquisition gives a guess in place of a decoder.
class packet_finder
{
public:
    struct finding {
        acquisition_outcome outcome;
        std::optional<packet_guess> guess = {};
    };

    virtual ~packet_finder() = default;

    /// Its guesses lie at most the grid's look-back before their dwells.
    [[nodiscard]] virtual search_grid grid() const = 0;
    [[nodiscard]] virtual dwell_result dwell(std::int64_t start, bool follows_on) = 0;
    /// It passes over the fragments of the packets that are `known`.
    [[nodiscard]] virtual std::optional<finding> acquire(known_packets known) = 0;
    [[nodiscard]] virtual std::int64_t acquisition_place(std::int64_t dwell_start) const
    {
        return dwell_start;
    }
};

/// By the SHR if there is one, else by an RSF's repeats, else by the energy and the key of a RIF.
/// `mode` must outlive it.
[[nodiscard]] std::unique_ptr<packet_finder> make_finder(const reception& given,
                                                         const mms_mode& mode);

} // namespace gr::uwbphy::phy::mms
