#include <gnuradio/uwbphy/core/interference_tally.h>

#include <algorithm>
#include <cmath>

namespace gr::uwbphy {
namespace {

constexpr double cell_hz = 10e6;
/// Narrower bands all look alike in the whitener's bins.
constexpr double narrowest_hz = 12e6;

std::int64_t khz_of(double hz) { return std::llround(hz / 1e3); }

interference_source source_of(const interference_tally::sums& met, std::int64_t carrier_khz,
                              std::int64_t looks, double swept_hz = 0)
{
    const auto mean = [&](std::int64_t sum) {
        return static_cast<double>(sum) / static_cast<double>(met.looks);
    };
    const double width_hz = 1e3 * mean(met.width_khz);
    return {1e3 * static_cast<double>(carrier_khz),
            1e3 * mean(met.offset_khz),
            width_hz < narrowest_hz ? 0 : width_hz,
            swept_hz,
            mean(met.level_centi_db) / 100,
            static_cast<double>(met.looks) / static_cast<double>(looks)};
}

/// The sources in one channel. Each takes the fullest cell that is left, and those within its band.
void add_sources(std::map<std::int64_t, interference_tally::sums> cells, std::int64_t carrier_khz,
                 std::int64_t looks, std::vector<interference_source>& found)
{
    std::vector<interference_tally::sums> bands;
    std::int64_t all_met = 0;
    const double span_hz =
        cells.empty() ? 0
                      : cell_hz * static_cast<double>(cells.rbegin()->first - cells.begin()->first);
    const double middle_hz =
        cells.empty() ? 0 : cell_hz * static_cast<double>(cells.begin()->first) + span_hz / 2;
    while (!cells.empty()) {
        const auto fullest = *std::ranges::max_element(
            cells, {}, [](const auto& cell) { return cell.second.looks; });
        const double reach_hz =
            std::max(source_of(fullest.second, carrier_khz, looks).width_hz / 4, cell_hz);
        interference_tally::sums& band = bands.emplace_back();
        std::erase_if(cells, [&](const auto& cell) {
            const bool is_within =
                cell_hz * static_cast<double>(std::abs(cell.first - fullest.first)) <= reach_hz;
            band.add(cell.second, is_within ? 1 : 0);
            return is_within;
        });
        all_met += band.looks;
    }

    // Both are chosen. A frame that could not be decoded may pass for an interferer now and then.
    constexpr double least_share = 0.02;
    constexpr double least_part = 0.2; // of all that was met; the rest is taken for one that moves
    const auto add_if_frequent = [&](const interference_source& source) {
        if (source.time_share > std::max(least_share, 1.5 / static_cast<double>(looks)))
            found.push_back(source);
    };
    const bool has_moved =
        std::ranges::count_if(bands, [&](const auto& band) {
            return static_cast<double>(band.looks) < least_part * static_cast<double>(all_met);
        }) > 2;
    interference_tally::sums moving;
    for (const interference_tally::sums& band : bands) {
        if (has_moved &&
            static_cast<double>(band.looks) < 2 * least_part * static_cast<double>(all_met))
            moving.add(band);
        else
            add_if_frequent(source_of(band, carrier_khz, looks));
    }
    if (moving.looks > 0) {
        interference_source source = source_of(moving, carrier_khz, looks, span_hz);
        source.offset_hz = middle_hz;
        add_if_frequent(source);
    }
}

} // namespace

void interference_tally::sums::add(const sums& other, int times)
{
    for (const auto member :
         {&sums::looks, &sums::offset_khz, &sums::width_khz, &sums::level_centi_db})
        this->*member += times * other.*member;
}

void interference_tally::count_look(double carrier_hz) { ++looks[khz_of(carrier_hz)]; }

void interference_tally::count_interferer(double carrier_hz, double offset_hz, double width_hz,
                                          double level_db)
{
    cells[{khz_of(carrier_hz), std::llround(offset_hz / cell_hz)}].add(
        {1, khz_of(offset_hz), khz_of(width_hz), std::llround(100 * level_db)});
}

void interference_tally::add(const interference_tally& other, int times)
{
    for (const auto& [carrier_khz, count] : other.looks)
        looks[carrier_khz] += times * count;
    for (const auto& [place, met] : other.cells)
        cells[place].add(met, times);
    std::erase_if(looks, [](const auto& entry) { return entry.second == 0; });
    std::erase_if(cells, [](const auto& entry) { return entry.second == sums{}; });
}

std::vector<interference_source> interference_tally::sources() const
{
    std::vector<interference_source> found;
    for (const auto& [carrier_khz, count] : looks) {
        std::map<std::int64_t, sums> own;
        for (const auto& [place, met] : cells)
            if (place.first == carrier_khz && met.looks > 0)
                own[place.second] = met;
        add_sources(std::move(own), carrier_khz, count, found);
    }
    std::ranges::stable_sort(found, std::greater{}, &interference_source::time_share);
    return found;
}

} // namespace gr::uwbphy
