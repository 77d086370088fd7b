#include <gnuradio/uwbphy/core/interference_tally.h>

#include "core/wifi_channels.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace gr::uwbphy {
namespace {

using tally_sums = interference_tally::sums;

constexpr double cell_hz = 10e6;

std::int64_t khz_of(double hz) { return std::llround(hz / 1e3); }

double mean_over(const tally_sums& met, std::int64_t sum)
{
    return static_cast<double>(sum) / static_cast<double>(met.looks);
}

double offset_hz_of(const tally_sums& met) { return 1e3 * mean_over(met, met.offset_khz); }
double level_db_of(const tally_sums& met) { return mean_over(met, met.level_centi_db) / 100; }

double width_hz_of(const tally_sums& met)
{
    constexpr double narrowest_hz = 12e6; // narrower bands all look alike in the whitener's bins
    const double width_hz = 1e3 * mean_over(met, met.width_khz);
    return width_hz < narrowest_hz ? 0 : width_hz;
}

/// The cells that hold one signal at one place.
struct met_band {
    std::vector<tally_sums> cells;

    [[nodiscard]] tally_sums total() const
    {
        tally_sums all;
        for (const tally_sums& cell : cells)
            all.add(cell);
        return all;
    }
    [[nodiscard]] std::int64_t looks() const { return total().looks; }
    void take(const met_band& other)
    {
        cells.insert(cells.end(), other.cells.begin(), other.cells.end());
    }
    [[nodiscard]] std::pair<double, double> ends_hz() const
    {
        const auto [lowest, highest] = std::ranges::minmax(cells, {}, offset_hz_of);
        return {offset_hz_of(lowest), offset_hz_of(highest)};
    }
};

/// Each band takes the fullest cell that is left, and those near it with a like width. The fullest
/// band comes first.
std::vector<met_band> bands_among(std::vector<tally_sums> cells)
{
    std::vector<met_band> bands;
    while (!cells.empty()) {
        const tally_sums fullest = std::ranges::max(cells, {}, &tally_sums::looks);
        const double width_hz = width_hz_of(fullest);
        const auto others =
            std::stable_partition(cells.begin(), cells.end(), [&](const tally_sums& cell) {
                return std::abs(offset_hz_of(cell) - offset_hz_of(fullest)) >
                           std::max(width_hz / 4, cell_hz) ||
                       std::abs(width_hz_of(cell) - width_hz) > width_hz / 3;
            });
        bands.push_back({{others, cells.end()}});
        cells.erase(others, cells.end());
    }
    std::ranges::stable_sort(bands, std::greater{}, &met_band::looks);
    return bands;
}

/// Takes the places of one moving signal out of `bands`: at least so many, of which none was met
/// far more often than the others. Nothing if there are fewer.
met_band take_places(std::vector<met_band>& bands, std::size_t least_places)
{
    if (bands.size() < least_places)
        return {};
    constexpr std::int64_t most_over_median = 5; // chosen: a hopper may well return to a place
    const std::int64_t most_looks = most_over_median * bands[bands.size() / 2].looks();
    const auto first = std::ranges::find_if(
        bands, [&](const met_band& band) { return band.looks() <= most_looks; });
    if (static_cast<std::size_t>(bands.end() - first) < least_places)
        return {};
    met_band moving;
    std::for_each(first, bands.end(), [&](const met_band& band) { moving.take(band); });
    bands.erase(first, bands.end());
    return moving;
}

/// A look at a sweep shows a band, as wide as the sweep gets in that time. Many networks side by
/// side show many bands too, but of Wi-Fi's widths.
met_band take_sweep(std::vector<met_band>& wide, std::vector<met_band>& narrow)
{
    constexpr std::size_t least_places = 5;
    const auto networks = std::ranges::count_if(wide, [](const met_band& band) {
        return wifi_channel_hz(width_hz_of(band.total())).has_value();
    });
    if (3 * networks > 2 * std::ssize(wide))
        return {};
    met_band sweep = take_places(wide, least_places);
    if (sweep.cells.empty())
        return sweep;
    // A look at either end catches only a little of it.
    const std::pair<double, double> ends_hz = sweep.ends_hz();
    const double reach_hz = width_hz_of(sweep.total());
    std::erase_if(narrow, [&](const met_band& band) {
        const double place_hz = offset_hz_of(band.total());
        const bool is_end = std::min(std::abs(place_hz - ends_hz.first),
                                     std::abs(place_hz - ends_hz.second)) < reach_hz &&
                            band.looks() * std::int64_t{least_places} < sweep.looks();
        if (is_end)
            sweep.take(band);
        return is_end;
    });
    return sweep;
}

/// Looks at the ends of a sweep, or at a hop that the tone remover has partly taken, read low. So
/// this is the level that a quarter of the looks reach.
double level_db_of_moving(met_band moving)
{
    std::ranges::sort(moving.cells, std::greater{}, level_db_of);
    std::int64_t left = moving.looks() / 4;
    auto cell = moving.cells.begin();
    for (; cell->looks <= left; ++cell)
        left -= cell->looks;
    return level_db_of(*cell);
}

std::vector<interference_source> sources_in_channel(std::vector<tally_sums> cells,
                                                    double carrier_hz, std::int64_t looks)
{
    std::vector<met_band> wide;
    std::vector<met_band> narrow;
    for (met_band& band : bands_among(std::move(cells)))
        (width_hz_of(band.total()) > 0 ? wide : narrow).push_back(std::move(band));
    constexpr std::size_t least_hops = 3;
    const met_band sweep = take_sweep(wide, narrow);
    const met_band hopper = take_places(narrow, least_hops);

    std::vector<interference_source> found;
    const auto add_if_frequent = [&](const met_band& band, bool moves) {
        // Both are chosen. The edge of a frame may pass for an interferer now and then.
        constexpr double least_share = 0.02;
        constexpr std::int64_t least_looks = 3;
        const tally_sums met = band.total();
        const double share = static_cast<double>(met.looks) / static_cast<double>(looks);
        if (met.looks < least_looks || share < least_share)
            return;
        const auto [low_hz, high_hz] = band.ends_hz();
        found.push_back({carrier_hz, moves ? (low_hz + high_hz) / 2 : offset_hz_of(met),
                         width_hz_of(met), moves ? high_hz - low_hz : 0,
                         moves ? level_db_of_moving(band) : level_db_of(met),
                         std::min(share, 1.0)});
    };
    for (const std::vector<met_band>* steady : {&wide, &narrow})
        for (const met_band& band : *steady)
            add_if_frequent(band, false);
    add_if_frequent(sweep, true);
    add_if_frequent(hopper, true);
    return found;
}

/// Channels can overlap, and then both meet the same signal.
bool is_same_signal(const interference_source& one, const interference_source& other)
{
    return one.carrier_hz != other.carrier_hz && (one.width_hz > 0) == (other.width_hz > 0) &&
           (one.swept_hz > 0) == (other.swept_hz > 0) &&
           std::abs(one.carrier_hz + one.offset_hz - other.carrier_hz - other.offset_hz) <
               std::max({one.width_hz, one.swept_hz, other.width_hz, other.swept_hz, cell_hz}) / 2;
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
    std::vector<interference_source> all;
    for (const auto& [carrier_khz, count] : looks) {
        std::vector<sums> own;
        for (const auto& [place, met] : cells)
            if (place.first == carrier_khz && met.looks > 0)
                own.push_back(met);
        std::ranges::copy(
            sources_in_channel(std::move(own), 1e3 * static_cast<double>(carrier_khz), count),
            std::back_inserter(all));
    }
    // A signal is named for the channel that it disturbs most.
    std::ranges::stable_sort(all, std::greater{}, &interference_source::level_db);
    std::vector<interference_source> found;
    for (const interference_source& source : all)
        if (std::ranges::none_of(found, std::bind_front(is_same_signal, source)))
            found.push_back(source);
    std::ranges::stable_sort(found, std::greater{}, &interference_source::time_share);
    return found;
}

} // namespace gr::uwbphy
