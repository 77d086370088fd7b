#pragma once

#include <gnuradio/uwbphy/engine/frame_receiver.h>
#include <gnuradio/uwbphy/engine/level_history.h>
#include <gnuradio/uwbphy/io/recording.h>

namespace gr::uwbphy {

class air_recorder;

/// Decodes a recording or a radio's stream a piece at a time, so that the caller can show progress
/// or stop.
class recording_decoder
{
public:
    /// The source's frequency is its centre, unless the options give one. Throws input_error.
    recording_decoder(std::shared_ptr<sample_source> source, const settings& options);
    recording_decoder(const std::string& path, const settings& options,
                      const recording_hints& hints = {});
    ~recording_decoder();
    recording_decoder(const recording_decoder&) = delete;
    recording_decoder& operator=(const recording_decoder&) = delete;

    [[nodiscard]] const sample_source& source() const { return *source_; }
    [[nodiscard]] const frame_receiver& receiver() const { return receiver_; }

    /// The receiver's and the source's. More may come while it is read.
    [[nodiscard]] std::vector<std::string> warnings() const;

    /// Saves the samples as SigMF from the first step on, with an annotation for each frame: all of
    /// them, or those around frames. A frame is in the file before a step gives it. Throws
    /// input_error.
    void record(const std::string& path, bool only_frames);

    /// Keeps the stream's level from here on, for plots, or stops doing so. It costs speed.
    void keep_levels(bool keep, bool peaks = false);
    [[nodiscard]] const std::optional<level_history>& levels() const { return levels_; }

    [[nodiscard]] bool done() const { return done_; }
    /// The frames in the next piece; at the end, also those that were still to come. If the source
    /// fails, it gives those too, and the next step throws. After any io_error the run is done, and
    /// what was recorded is whole.
    [[nodiscard]] std::vector<frame_report> step();
    /// Ends the run here, and gives the frames that were still to come.
    [[nodiscard]] std::vector<frame_report> stop();

private:
    [[nodiscard]] std::vector<frame_report> advance();
    [[nodiscard]] std::vector<frame_report> recorded(sample_view piece,
                                                     std::vector<frame_report> frames);
    void close();

    std::shared_ptr<sample_source> source_;
    frame_receiver receiver_;
    std::unique_ptr<air_recorder> recorder_;
    std::optional<level_history> levels_;
    std::optional<sample_view> after_gap_; ///< waits while the frames before the gap go out
    std::exception_ptr source_failure_;
    bool started_ = false;
    bool done_ = false;
};

/// The options with a recording's frequency as their carrier, unless they name one.
[[nodiscard]] settings with_recorded_carrier(const settings& options, const recording_info& info);

} // namespace gr::uwbphy
