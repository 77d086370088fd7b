#pragma once

#include <gnuradio/uwbphy/engine/frame_receiver.h>
#include <gnuradio/uwbphy/engine/level_history.h>
#include <gnuradio/uwbphy/io/recording.h>

namespace gr::uwbphy {

/// Decodes a recording a piece at a time, so that the caller can show progress or stop.
class recording_decoder
{
public:
    /// The recording's frequency is the carrier, unless the options give one. Throws input_error.
    recording_decoder(const std::string& path, const settings& options,
                      const recording_hints& hints = {});

    [[nodiscard]] const recording& source() const { return source_; }
    [[nodiscard]] const frame_receiver& receiver() const { return receiver_; }

    /// The receiver's and the recording's. More may come while it is read.
    [[nodiscard]] std::vector<std::string> warnings() const;

    /// Keeps the stream's level from here on, for plots, or stops doing so. It costs speed.
    void keep_levels(bool keep);
    [[nodiscard]] const std::optional<level_history>& levels() const { return levels_; }

    [[nodiscard]] bool done() const { return done_; }
    /// The frames in the next piece; at the end, also those that were still to come.
    [[nodiscard]] std::vector<frame_report> step();
    /// Ends the run here, and gives the frames that were still to come.
    [[nodiscard]] std::vector<frame_report> stop();

private:
    recording source_;
    frame_receiver receiver_;
    std::optional<level_history> levels_;
    bool done_ = false;
};

} // namespace gr::uwbphy
