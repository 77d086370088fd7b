#pragma once

#include "phy/frame_detector.h"

#include <list>
#include <map>

namespace gr::uwbphy::rx {

/// A frame as the synchroniser gives it.
struct synchronised_frame : phy::frame_decoder::outcome {
    /// The search waited for it, and has not gone past it. So its samples are still there, and no
    /// other frame is being decoded.
    bool was_awaited = false;
    std::int64_t dwell_sample = 0; ///< where the search met it
    bool was_counted = true;       ///< as none is that a second search meets
};

/// The search loop of every PHY: serial search on a fixed grid, with a verification stage.
///
/// It dwells at each point of the detector's grid. A detection is acquired, and an acquisition is
/// decoded. Meanwhile the search waits, because it need not look inside a frame that turns out to
/// be good. If the frame fails, the search goes on from its preamble, since the sender may have
/// broken off and another frame may lie there. If the frame outlasts the grid's patience, the
/// search goes on beside it, so several frames can be under way at once. They are given in order of
/// their RMARKERs.
///
/// Every decision depends on sample indices alone, and never on how many samples have come. So any
/// cut of the stream gives the same frames and counts.
class frame_synchroniser
{
public:
    /// `given` is the detector's. `counts` must outlive it. It counts all but the frames that it
    /// gives. Unless it searches blindly, it keeps to the link's windows if the link says so.
    frame_synchroniser(std::unique_ptr<phy::frame_detector> detector, const phy::reception& given,
                       receiver_counts& counts);

    /// Begins anew, after the stream has been restarted at this sample.
    void restart(std::int64_t first_sample);
    /// Goes back to a sample that the stream still holds, and counts nothing a second time. It may
    /// be called only right after a frame that was awaited.
    void search_again(std::int64_t first_sample);
    /// The next frame that was read whole; nothing while it needs more samples.
    [[nodiscard]] std::optional<synchronised_frame> next();

    /// These three are as a stream_receiver's. Right after a frame, the last is where the search
    /// met that frame.
    [[nodiscard]] std::int64_t first_needed_sample() const;
    [[nodiscard]] std::int64_t first_unsettled_sample() const;
    [[nodiscard]] std::int64_t earliest_rmarker_sample() const;
    /// No frame that is still to come was, or will be, detected by a dwell before this sample.
    [[nodiscard]] std::int64_t earliest_dwell() const;
    /// The earliest of the frames that are being decoded, with its dwell; null if there is none.
    [[nodiscard]] std::pair<const phy::frame_decoder*, std::int64_t> oldest_attempt() const;

private:
    /// A preamble that has been detected.
    struct detection {
        std::int64_t dwell_sample;
        phy::dwell_result seen;
        bool is_inside_frame = false; ///< of one that the search no longer waits for
    };

    /// A frame that is being decoded.
    struct attempt {
        detection found;
        phy::acquisition_outcome acquired;
        bool is_awaited = true;
    };

    /// One more dwell, off the grid, which counts only if it finds a preamble with more than this
    /// energy.
    struct capture_dwell {
        std::int64_t sample;
        double least_energy;
    };

    /// Each of these is false if it needs more samples.
    [[nodiscard]] bool decode();
    [[nodiscard]] bool acquire();
    [[nodiscard]] bool take_expected();
    [[nodiscard]] bool dwell();

    void count_interference(std::int64_t dwell_start);
    void count_acquisition(const detection& found, const phy::acquisition_outcome& outcome);
    void resume_after(const attempt& awaited, const phy::frame_decoder::outcome& outcome);
    void conclude(const attempt& done, phy::frame_decoder::outcome outcome);
    [[nodiscard]] std::optional<synchronised_frame> release();
    void resume_from(std::int64_t sample);
    [[nodiscard]] std::int64_t search_place() const;
    [[nodiscard]] bool is_wanted(std::int64_t dwell_start) const;

    std::unique_ptr<phy::frame_detector> detector_;
    phy::search_grid grid_;
    phy::reception given_;
    const dsp::conditioned_stream& stream_;
    receiver_counts& counts_;

    std::int64_t next_dwell_ = 0;
    std::optional<std::int64_t> last_dwell_;
    std::optional<capture_dwell> capture_;
    std::optional<detection> acquiring_;
    std::list<attempt> attempts_; ///< in the order of their dwells; only the last can be awaited
    std::multimap<std::int64_t, synchronised_frame> decoded_; ///< by their RMARKERs
    std::optional<std::int64_t> given_dwell_; ///< of the frame that the last call gave
    std::optional<std::int64_t> last_good_rmarker_;

    std::int64_t oldest_sample_ = 0;  ///< that the stream still holds
    std::int64_t failed_until_ = 0;   ///< the end of the last awaited frame that failed
    std::int64_t followed_until_ = 0; ///< the end of the frames that the search went on beside
    std::int64_t searched_until_ = 0; ///< before search_again()
    std::int64_t counted_until_ = 0;  ///< a preamble that ends before here has been counted
    bool has_counted_sfd_ = false;    ///< of that preamble
    bool has_counted_header_ = false; ///< so any further SFD is another frame's
};

} // namespace gr::uwbphy::rx
