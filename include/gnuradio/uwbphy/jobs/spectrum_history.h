#pragma once

#include <gnuradio/uwbphy/core/interference_summary.h>

#include <memory>

namespace gr::uwbphy {

/// Power over time and frequency, small enough to draw.
struct spectrogram {
    double start_s = 0; ///< on the clock of the reports
    double column_s = 0;
    double lowest_hz = 0; ///< the lower edge of the first bin
    double bin_hz = 0;
    bool is_from_centre = false; ///< the frequencies are offsets from a centre that nobody gave
    std::size_t bins = 0;
    /// In dBFS per MHz, column after column; NaN where there were no samples.
    std::vector<float> level_db;

    /// All but the levels, under the keys that Python and messages share.
    [[nodiscard]] std::vector<report_entry> layout() const;
};

/// The spectra of a stream in bounded memory, so that it can be drawn after its samples have gone.
/// Its bins are about 4 MHz wide, or a 32nd of a narrow stream, and its finest columns 2 µs long.
class spectrum_history
{
public:
    enum class reach {
        recent, ///< the last half second, in ever longer columns from 8 ms back
        whole, ///< all, in columns that lengthen as it grows and then read only part of the samples
    };

    /// With `mirrored`, the samples have I and Q swapped, and the spectra are those of the air.
    spectrum_history(reach kept, double sample_rate_hz, stream_centre centre, bool mirrored);
    ~spectrum_history();
    spectrum_history(const spectrum_history&) = delete;
    spectrum_history& operator=(const spectrum_history&) = delete;

    /// `start` is the time of the piece's first sample. If the time has gone back, all that came
    /// before is forgotten.
    void push(sample_view piece, radio_time start);

    /// As much of the span as is known. Without `start_s` it begins at the first sample.
    [[nodiscard]] spectrogram part(std::optional<double> start_s, double duration_s) const;

private:
    struct state;
    std::unique_ptr<state> state_;
};

} // namespace gr::uwbphy
