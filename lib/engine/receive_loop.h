#pragma once

#include "phy/air_format.h"
#include "sync/acquirer.h"

namespace gr::uwbphy {

/// The format for a receiver. Throws input_error, also if the sample rate is too low.
[[nodiscard]] std::unique_ptr<const phy::air_format> format_to_receive(const settings& options,
                                                                       double sample_rate_hz);

/// What outlasts a change of a receiver's options.
struct receiver_memory {
    receiver_counts counts;
    phy::link_state link;
    std::optional<sample_time> last_rmarker;
};

/// Hands the stream from the search to the acquirer to the decoder, and back to the search. Each
/// goes on only when all that its next step reads has come, so the cuts cannot matter.
class receive_loop
{
public:
    /// `memory` must outlive the loop. Throws input_error.
    receive_loop(const settings& wanted, double sample_rate_hz, receiver_memory& memory);

    void restart(std::int64_t first_sample);
    /// Goes as far as the stream allows, and appends the frames that end on the way.
    void run(std::vector<frame_report>& frames);

    /// Frames that have begun by now are still received; later ones are not.
    void retire() { retired_at_ = stream.end(); }
    [[nodiscard]] bool has_retired() const;

    /// No frame that is still to be reported begins before this sample.
    [[nodiscard]] std::int64_t first_unsettled_sample() const;

    const settings options;
    const std::unique_ptr<const phy::air_format> format;
    dsp::conditioned_stream stream;

private:
    bool look();
    bool acquire();
    void count_preamble(bool has_sfd);
    bool decode(std::vector<frame_report>& frames);
    [[nodiscard]] bool is_anothers(const frame_report& frame) const;
    void resume_from(std::int64_t index);
    [[nodiscard]] std::int64_t first_needed_sample() const;

    receiver_memory& memory_;
    receiver_counts& counts_;
    sync::preamble_search search_;
    sync::frame_sampler sampler_;
    sync::acquirer acquirer_;
    bool keeps_response_;
    std::int64_t next_look_ = 0;
    std::optional<std::int64_t> retired_at_;
    std::int64_t counted_until_ = 0;
    bool sfd_counted_ = false;
    bool acquiring_ = false;
    bool look_repeated_ = false;
    std::unique_ptr<phy::frame_decoder> decoder_;
};

} // namespace gr::uwbphy
