#pragma once

#include "dsp/sample_history.h"
#include <gnuradio/uwbphy/engine/frame_receiver.h>
#include <gnuradio/uwbphy/io/recording_writer.h>
#include <gnuradio/uwbphy/io/sample_source.h>

namespace gr::uwbphy {

/// Saves what a receiver hears as it goes: all samples, or only those around frames. Each run of
/// samples is a capture with its true time, and each frame has an annotation.
class air_recorder
{
public:
    /// `receiver` must outlive it. Throws input_error.
    air_recorder(const std::string& path, bool only_frames, bool overwrite,
                 const recording_info& source, const frame_receiver& receiver);

    /// Lets the files grow under their own names. An older recording that has those names stays
    /// until there is a sample to save, and for good if none comes. Both throw io_error.
    void begin();
    void finish();
    [[nodiscard]] bool has_old_file() const { return writer_.has_old_file(); }

    /// The receiver has begun a new stream, such as after a gap.
    void restart();
    /// A piece that the receiver has just taken, and the frames that it gave. Throws io_error.
    void add(sample_view piece, std::span<const frame_report> frames);

private:
    void save(std::int64_t first, std::int64_t end);
    void annotate(const frame_report& frame);

    const frame_receiver& receiver_;
    recording_writer writer_;
    bool only_frames_;
    double sample_rate_hz_;
    std::optional<std::int64_t> start_unix_ns_;
    std::int64_t margin_samples_;
    std::optional<time_base> clock_;
    dsp::sample_history history_;
    std::int64_t passed_ = 0;                          ///< all before this sample is saved or gone
    std::int64_t wanted_until_ = 0;                    ///< the end of the last frame's margin
    std::optional<recording_writer::capture> capture_; ///< while it leads up to passed_
};

} // namespace gr::uwbphy
