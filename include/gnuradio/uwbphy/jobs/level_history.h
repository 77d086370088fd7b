#pragma once

#include <gnuradio/uwbphy/core/samples.h>

#include <deque>
#include <vector>

namespace gr::uwbphy {

/// The power of the last 0.2 s of a stream in bins of 128 ns, without DC, so that a frame can be
/// drawn even after its samples have gone.
class level_history
{
public:
    /// `start_s` is the time of the first sample. With `peaks` a bin holds its strongest sample,
    /// which shows lone pulses that the mean would bury.
    level_history(double sample_rate_hz, double start_s, bool peaks);

    [[nodiscard]] bool holds_peaks() const { return peaks_; }

    void push(sample_view piece);

    struct trace {
        std::vector<double> time_s; ///< of each bin's middle
        std::vector<double> level_dbfs;
    };
    /// As much of the span as is still known.
    [[nodiscard]] trace between(double start_s, double end_s) const;

private:
    [[nodiscard]] float power_of_bin() const;

    double sample_rate_hz_;
    double start_s_;
    bool peaks_;
    std::int64_t first_sample_ = 0; ///< of the oldest bin
    std::vector<sample> bin_;
    std::size_t filled_ = 0;
    std::deque<float> powers_;
};

} // namespace gr::uwbphy
