#pragma once

#include <cstdint>
#include <map>
#include <vector>

namespace gr::uwbphy {

/// An interferer, as a receiver's search has met it between frames.
struct interference_source {
    double carrier_hz; ///< of the channel that it disturbs
    double offset_hz;  ///< of its centre, from that carrier
    double width_hz;   ///< 0 if it is too narrow to measure
    double swept_hz;   ///< the span over which its centre hops or sweeps; 0 if it stays
    double level_db;   ///< while it is on, over the noise in the channel
    double time_share;
};

/// How often the search has met which interference. It holds only whole numbers, so the tallies of
/// a stream's parts add up to exactly that of the whole.
struct interference_tally {
    struct sums {
        std::int64_t looks = 0;
        std::int64_t offset_khz = 0;
        std::int64_t width_khz = 0;
        std::int64_t level_centi_db = 0;

        void add(const sums& other, int times = 1);
        bool operator==(const sums&) const = default;
    };

    void count_look(double carrier_hz);
    /// For a look that has been counted.
    void count_interferer(double carrier_hz, double offset_hz, double width_hz, double level_db);
    /// With `times` −1, takes the other away.
    void add(const interference_tally& other, int times = 1);
    /// Those that were met more than by chance, the most frequent first.
    [[nodiscard]] std::vector<interference_source> sources() const;

    bool operator==(const interference_tally&) const = default;

    std::map<std::int64_t, std::int64_t> looks; ///< by the carrier in kHz
    /// By that carrier, and the offset in steps of 10 MHz.
    std::map<std::pair<std::int64_t, std::int64_t>, sums> cells;
};

} // namespace gr::uwbphy
