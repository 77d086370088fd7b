#pragma once

#include <gnuradio/uwbphy/core/report.h>

namespace gr::uwbphy {

/// Learns one pulse as it arrives through both radios, for the option `chain-response`. It aligns
/// impulse responses from a cable on their peaks, in delay and phase, and averages them.
class chain_learner
{
public:
    /// Only responses with the first one's tap rate count.
    void add(const impulse_response& response);

    struct result {
        std::vector<sample> taps; ///< with a peak of 1
        double tap_rate_hz;
        /// How much later that peak is than the first path by which those frames were timed. With
        /// the learnt pulse, a receiver times the peak.
        double later_s;
        /// Whether echoes hold too much of the energy for a cable.
        bool has_echoes;
    };
    /// Nothing without a response.
    [[nodiscard]] std::optional<result> learnt() const;

private:
    std::vector<sample> sum_;
    double tap_rate_hz_ = 0;
    std::vector<double> later_s_;
};

} // namespace gr::uwbphy
