#pragma once

#include <gnuradio/uwbphy/engine/frame_receiver.h>
#include <gnuradio/uwbphy/io/recording.h>
#include <gnuradio/uwbphy/jobs/level_history.h>
#include <gnuradio/uwbphy/jobs/spectrum_history.h>

namespace gr::uwbphy {

class remote_workers;

/// Which frames to decode, and who does the work. Only `end_sample` changes the reports.
struct decoding_plan {
    /// The frames are those of a single pass whose RMARKERs lie from the source's position up to
    /// this one. Samples are read on both sides of that, as far as it takes.
    std::optional<std::int64_t> end_sample = {};
    int jobs = 1;                                   ///< threads, or 0 for all cores
    std::shared_ptr<remote_workers> workers = {};   ///< in place of threads; only for files
    std::optional<std::int64_t> slice_samples = {}; ///< each job's share at a time; else it chooses
};

/// Decodes a recording or a radio's stream a piece at a time, so that the caller can show progress
/// or stop.
class recording_decoder
{
public:
    /// The source's frequency is its centre, unless the options give one. Throws input_error.
    recording_decoder(std::shared_ptr<sample_source> source, const settings& options,
                      const decoding_plan& plan = {});
    recording_decoder(const std::string& path, const settings& options,
                      const recording_hints& hints = {}, const decoding_plan& plan = {});
    ~recording_decoder();
    recording_decoder(const recording_decoder&) = delete;
    recording_decoder& operator=(const recording_decoder&) = delete;

    [[nodiscard]] const sample_source& source() const;
    /// It receives only if one thread does all the work.
    [[nodiscard]] const frame_receiver& receiver() const;
    [[nodiscard]] frame_receiver& receiver();
    /// As frame_receiver's, while one thread does all the work.
    void set_options(const settings& options);
    /// The source's sample that the reports have reached, within the range that was asked for.
    [[nodiscard]] std::int64_t position() const;
    [[nodiscard]] const receiver_counts& counts() const;
    /// As frame_receiver's.
    [[nodiscard]] std::string advice() const;
    /// How many slices the reports so far have come from.
    [[nodiscard]] std::int64_t slices() const;

    /// The receiver's and the source's. More may come while it is read.
    [[nodiscard]] std::vector<std::string> warnings() const;

    /// Saves the samples as SigMF from the first step on, with an annotation for each frame: all of
    /// them, or those around frames. A frame is in the file before a step gives it. One thread then
    /// does all the work. An existing recording is refused without `overwrite`, and even with it
    /// stays until there is a sample to save. Throws input_error.
    void record(const std::string& path, bool only_frames, bool overwrite = false);
    /// Whether the run has ended with nothing to save, and so has left that existing recording.
    [[nodiscard]] bool left_old_recording() const;

    /// Keeps the stream's level from here on, for plots, or stops doing so. It costs speed, and if
    /// it is on at the start, one thread does all the work.
    void keep_levels(bool keep, bool peaks = false);
    [[nodiscard]] const std::optional<level_history>& levels() const;
    /// Keeps the spectra of a pipe or a radio from here on, for plots, or with nothing stops doing
    /// so. A file needs none kept, since it can be read again. Any number of jobs may work.
    void keep_spectra(std::optional<spectrum_history::reach> kept);
    /// As spectrum_history::part(), within the range that was asked for. Throws io_error.
    [[nodiscard]] spectrogram spectra(std::optional<double> start_s, double duration_s) const;

    /// Sets the jobs to work, without waiting for them. The first step does so too.
    void start();
    [[nodiscard]] bool done() const;
    /// The frames in the next piece; at the end, also those that were still to come. If the source
    /// fails, it gives those too, and the next step throws. After any io_error the run is done, and
    /// what was recorded is whole: it holds every frame that was given or counted.
    [[nodiscard]] std::vector<frame_report> step();
    /// Ends the run here, and gives the frames that were still to come.
    [[nodiscard]] std::vector<frame_report> stop();

private:
    struct state;
    std::unique_ptr<state> state_;
};

/// The options with a recording's frequency as their carrier, unless they name one.
[[nodiscard]] settings with_recorded_carrier(const settings& options, const recording_info& info);

} // namespace gr::uwbphy
