#include <gnuradio/uwbphy/core/interference_summary.h>

#include <gtest/gtest.h>

namespace gr::uwbphy {
namespace {

constexpr double tuned_to_hz = 6489.6e6;

/// Counts of 1000 looks at channel 5, to which a test adds what they met.
struct looked_at_air {
    looked_at_air() { look(tuned_to_hz); }

    void look(double carrier_hz)
    {
        for (int count = 0; count < 1000; ++count)
            counts.interference.count_look(carrier_hz);
    }

    /// The centre scatters, as a measured one does.
    void meet(int looks, double offset_mhz, double width_mhz, double level_db,
              double carrier_hz = tuned_to_hz)
    {
        for (int look = 0; look < looks; ++look)
            counts.interference.count_interferer(
                carrier_hz, (offset_mhz + (look % 2 == 0 ? 0.02 : -0.02) * width_mhz) * 1e6,
                width_mhz * 1e6, level_db);
    }

    [[nodiscard]] std::string sentence(bool knows_centre = true) const
    {
        return describe_interference(counts, {tuned_to_hz, knows_centre});
    }

    receiver_counts counts;
};

TEST(interference_tally, joins_a_band_that_straddles_two_cells)
{
    looked_at_air air;
    air.meet(410, 15.4, 157.8, 30.2);
    ASSERT_EQ(air.counts.interference.cells.size(), 2);
    const std::vector<interference_source> sources = air.counts.interference.sources();
    ASSERT_EQ(sources.size(), 1);
    EXPECT_NEAR(sources[0].offset_hz, 15.4e6, 1e3);
    EXPECT_NEAR(sources[0].width_hz, 157.8e6, 1e3);
    EXPECT_EQ(sources[0].swept_hz, 0);
    EXPECT_DOUBLE_EQ(sources[0].time_share, 0.41);
    EXPECT_EQ(air.sentence(),
              "Interference: 160 MHz wide at 6505 MHz, 30 dB over the noise, 40 % of the time.");
    EXPECT_EQ(air.sentence(false), "Interference: 160 MHz wide at +15 MHz from the centre, 30 dB "
                                   "over the noise, 40 % of the time.");
}

TEST(interference_tally, adds_and_takes_away_exactly)
{
    looked_at_air first;
    first.meet(100, 15.4, 157.8, 30.2);
    looked_at_air second;
    second.meet(301, -73.1, 0, 11.7);
    looked_at_air both = first;
    both.look(tuned_to_hz);
    both.meet(301, -73.1, 0, 11.7);

    interference_tally sum = first.counts.interference;
    sum.add(second.counts.interference);
    EXPECT_EQ(sum, both.counts.interference);
    sum.add(first.counts.interference, -1);
    EXPECT_EQ(sum, second.counts.interference);
}

TEST(interference_tally, names_nothing_that_was_met_by_chance)
{
    looked_at_air air;
    EXPECT_EQ(air.sentence(), "");
    air.meet(15, 40, 78, 30);
    EXPECT_EQ(air.sentence(), "");
}

TEST(interference_tally, tells_a_hopper_from_a_tone_beside_it)
{
    looked_at_air air;
    air.meet(600, 100.4, 0, -3);
    for (const double hop_mhz : {-169.6, -120.0, 20.0, 150.4})
        air.meet(50, hop_mhz, 0, hop_mhz == 20 ? 5 : 20);
    EXPECT_EQ(air.sentence(),
              "Interference: a tone at 6590 MHz, 3 dB under the noise, 60 % of the time; a narrow "
              "signal hopping between 6320 and 6640 MHz, 20 dB over the noise, 20 % of the time.");
}

TEST(interference_tally, tells_a_chirp_from_the_network_that_it_crosses)
{
    looked_at_air air;
    air.meet(500, -24.6, 77.8, 30);
    for (int place_mhz = -190; place_mhz <= 190; place_mhz += 10)
        air.meet(6, place_mhz, 43, 20);
    air.meet(25, -199.6, 8, 8);
    air.meet(25, 200.4, 8, 8);
    const std::vector<interference_source> sources = air.counts.interference.sources();
    EXPECT_EQ(name_interference(sources, {tuned_to_hz, true}),
              "80 MHz wide at 6465 MHz and a chirp sweeping between 6290 and 6690 MHz");
    ASSERT_EQ(sources.size(), 2);
    EXPECT_DOUBLE_EQ(sources[1].level_db, 20);
}

TEST(interference_tally, takes_many_networks_for_no_chirp_and_names_the_busiest)
{
    looked_at_air air;
    for (int network = 0; network < 6; ++network)
        air.meet(90 - 10 * network, -114.6 + 40 * network, 17.4, 25);
    EXPECT_EQ(air.sentence(),
              "Interference: 20 MHz wide at 6375 MHz, 25 dB over the noise, 9 % of the time; 20 "
              "MHz wide at 6415 MHz, 25 dB over the noise, 8 % of the time; 20 MHz wide at 6455 "
              "MHz, 25 dB over the noise, 7 % of the time; and 3 more.");
}

TEST(interference_tally, names_a_signal_once_where_channels_overlap)
{
    constexpr double overlapping_hz = tuned_to_hz + 100e6;
    looked_at_air air;
    air.look(overlapping_hz);
    air.meet(1000, 15.4, 157.8, 30);
    air.meet(1000, -84.6, 157.8, 27, overlapping_hz);
    EXPECT_EQ(air.sentence(),
              "Interference: 160 MHz wide at 6505 MHz, 30 dB over the noise, all the time.");
}

} // namespace
} // namespace gr::uwbphy
