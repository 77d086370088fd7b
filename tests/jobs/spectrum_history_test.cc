#include <gnuradio/uwbphy/jobs/spectrum_history.h>

#include "core/units.h"
#include "support.h"

#include <numeric>

#include <algorithm>

namespace gr::uwbphy {
namespace {

constexpr double history_rate_hz = 4e6; // 32 bins, and at first 256 samples a column
constexpr double all_of_it_s = std::numeric_limits<double>::infinity();

std::vector<sample> samples_of_tone(double hz, std::size_t size)
{
    std::vector<sample> samples(size);
    for (std::size_t n = 0; n < size; ++n)
        samples[n] = std::polar(1.0, two_pi * hz / history_rate_hz * static_cast<double>(n));
    return samples;
}

double peak_hz_at(const spectrogram& seen, double time_s)
{
    const std::span column = std::span{seen.level_db}.subspan(
        floor_to_int((time_s - seen.start_s) / seen.column_s) * seen.bins, seen.bins);
    const auto peak = static_cast<double>(std::ranges::max_element(column) - column.begin());
    return seen.lowest_hz + (peak + 0.5) * seen.bin_hz;
}

TEST(spectrum_history, gives_the_density_of_noise_however_it_is_cut)
{
    const std::vector<sample> samples = test::noise(100'000, 1, 0.04);
    const auto spectra_in_pieces_of = [&](std::size_t size) {
        spectrum_history history{spectrum_history::reach::whole, history_rate_hz, {}, false};
        for (std::size_t first = 0; first < samples.size(); first += size)
            history.push(sample_view{std::span{samples}.subspan(first, size)},
                         radio_time{} + static_cast<double>(first) / history_rate_hz);
        return history.part({}, all_of_it_s).level_db;
    };
    const std::vector<float> levels_db = spectra_in_pieces_of(samples.size());
    EXPECT_EQ(spectra_in_pieces_of(25), levels_db);
    const double sum =
        std::transform_reduce(levels_db.begin(), levels_db.end(), 0.0, std::plus{}, power_from_db);
    EXPECT_NEAR(db_from_power(sum / static_cast<double>(levels_db.size())), -20, 0.1);
}

TEST(spectrum_history, places_tones_in_time_and_frequency_around_a_gap)
{
    for (const bool mirrored : {false, true}) {
        spectrum_history history{
            spectrum_history::reach::whole, history_rate_hz, {6e9, true}, mirrored};
        history.push(sample_view{samples_of_tone(500e3, 40'000)}, {100, 0});
        history.push(sample_view{samples_of_tone(-1e6, 40'000)}, {101, 0});
        const spectrogram seen = history.part({}, all_of_it_s);
        EXPECT_EQ(seen.start_s, 100);
        EXPECT_LE(seen.level_db.size(), 1200 * seen.bins);
        EXPECT_DOUBLE_EQ(peak_hz_at(seen, 100.005), 6e9 + (mirrored ? -500e3 : 500e3));
        EXPECT_DOUBLE_EQ(peak_hz_at(seen, 101.005), 6e9 + (mirrored ? 1e6 : -1e6));
        EXPECT_TRUE(std::isnan(seen.level_db[seen.level_db.size() / 2]));
    }
}

TEST(spectrum_history, keeps_the_recent_past_fine_and_the_earlier_coarse)
{
    spectrum_history history{spectrum_history::reach::recent, history_rate_hz, {}, false};
    history.push(sample_view{samples_of_tone(500e3, 40'000)}, {});
    history.push(sample_view{samples_of_tone(-1e6, 1'200'000)}, {0, 0.01});
    const spectrogram early = history.part({}, 0.02);
    const spectrogram late = history.part(0.29, 0.02);
    EXPECT_DOUBLE_EQ(late.column_s, 256 / history_rate_hz);
    EXPECT_DOUBLE_EQ(early.column_s, 4 * late.column_s);
    EXPECT_TRUE(early.is_from_centre);
    EXPECT_DOUBLE_EQ(peak_hz_at(early, 0.005), 500e3);
    EXPECT_DOUBLE_EQ(peak_hz_at(late, 0.3), -1e6);
    EXPECT_TRUE(history.part(0.4, 0.02).level_db.empty());
}

} // namespace
} // namespace gr::uwbphy
