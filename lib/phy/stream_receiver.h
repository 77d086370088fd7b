#pragma once

#include "dsp/conditioned_stream.h"
#include "phy/link_state.h"
#include <gnuradio/uwbphy/core/report.h>

namespace gr::uwbphy::phy {

/// What a receiver works on. All of it outlives the receiver.
struct reception {
    dsp::conditioned_stream& stream;
    double sample_rate_hz;
    const settings& options;
    link_state& link;
    receiver_counts& counts; ///< the receiver counts all but the frames that it gives
    /// What receivers that find overlapping frames read in place of the stream.
    dsp::sample_window* residual = nullptr;

    [[nodiscard]] dsp::sample_window& samples() const
    {
        return residual != nullptr ? *residual : stream;
    }
};

/// Finds and decodes one PHY's frames. Each of its steps runs only when all that it reads has come,
/// so the cuts of the stream cannot matter.
class stream_receiver
{
public:
    virtual ~stream_receiver() = default;

    /// After the stream's restart.
    virtual void restart(std::int64_t first_sample) = 0;
    /// Goes back to a sample that the stream still holds.
    virtual void look_again(std::int64_t first_sample) { restart(first_sample); }
    /// The next frame; nothing while it needs more samples.
    [[nodiscard]] virtual std::optional<frame_report> next() = 0;

    /// It will read nothing before this sample.
    [[nodiscard]] virtual std::int64_t first_needed_sample() const = 0;
    /// No frame that is still to come begins before this sample.
    [[nodiscard]] virtual std::int64_t first_unsettled_sample() const = 0;
    /// No frame that is still to come has its RMARKER before this sample. Right after a frame, it
    /// is where the search met that one.
    [[nodiscard]] virtual std::int64_t search_sample() const { return first_unsettled_sample(); }
};

} // namespace gr::uwbphy::phy
