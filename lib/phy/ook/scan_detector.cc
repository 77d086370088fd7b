#include "phy/ook/ook_format.h"

#include "core/units.h"
#include "dsp/vector_ops.h"
#include "phy/ook/ook_mode.h"
#include "sync/cfar_detector.h"
#include "sync/pulse_filter.h"

#include <numeric>

namespace gr::uwbphy::phy::ook {
namespace {

class ook_scan_detector : public blind::scan_detector
{
public:
    explicit ook_scan_detector(const reception& given)
        : stream_(given.samples()),
          samples_per_lag_(given.sample_rate_hz / (slot_lags * chip_rate_hz)),
          filter_(sync::pulse_filter_for(std::max(samples_per_lag_, 1.25), /*for_power=*/false,
                                         /*is_short=*/true)),
          slot_(slot_lags),
          powers_(dwell_symbols * symbol_lags)
    {
    }

    [[nodiscard]] distances spans() const override
    {
        constexpr std::int64_t shortest_symbols = 8;
        const std::int64_t stride = samples_in((shortest_symbols - dwell_symbols) * symbol_lags);
        return {stride, stride, samples_in(dwell_symbols * symbol_lags) + 2 * filter_.reach() + 2};
    }

    [[nodiscard]] frame_mode example() const override { return mode_for(1, phr_kind::standard); }

    std::vector<frame_mode> dwell(std::int64_t start, bool /*follows_on*/) override
    {
        for (std::int64_t lag = 0; lag < std::ssize(powers_); lag += slot_lags) {
            const sample_time first =
                sample_time{start, 0} + static_cast<double>(lag) * samples_per_lag_;
            const std::span input = stream_.read(first.whole - filter_.reach(),
                                                 samples_in(slot_lags) + 2 * filter_.reach() + 1);
            filter_.read(&input[filter_.reach()], first.fraction, samples_per_lag_, slot_,
                         {.most_drift_samples = sync::most_search_drift_samples,
                          .upcoming = stream_.memory_of(first.whole + samples_in(2 * slot_lags),
                                                        samples_in(slot_lags))});
            dsp::powers_of(slot_, &powers_[lag]);
        }
        const std::optional<std::vector<float>> levels = sync::find_pulse_train(powers_, slot_lags);
        if (!levels)
            return {};
        std::vector<frame_mode> guesses;
        for (const int id : sequences_like(*levels))
            for (const phr_kind header : {phr_kind::standard, phr_kind::extended})
                guesses.push_back(mode_for(id, header));
        return guesses;
    }

private:
    static constexpr std::int64_t slot_lags = 500;
    static constexpr std::int64_t symbol_lags = sequence_chips * slot_lags;
    static constexpr std::int64_t dwell_symbols = 2;

    static frame_mode mode_for(int id, phr_kind header)
    {
        return {.phy = phy_kind::ook, .preamble_id = id, .psr = 8, .phr = header};
    }

    [[nodiscard]] std::int64_t samples_in(std::int64_t lags) const
    {
        return ceil_to_int(static_cast<double>(lags) * samples_per_lag_);
    }

    /// The likeliest, and the next if it comes close.
    static std::vector<int> sequences_like(std::span<const float> levels)
    {
        constexpr std::size_t chips = sequence_chips;
        const float mean =
            std::reduce(levels.begin(), levels.end()) / static_cast<float>(levels.size());
        std::array<float, chips> pattern{};
        for (std::size_t slot = 0; slot < levels.size(); ++slot)
            pattern[slot % chips] += levels[slot] - mean;
        std::vector<std::pair<double, int>> ranked;
        for (int id = 1; id <= preamble_ids; ++id) {
            const bit_vector bits = gold_sequence(id);
            const auto ones = static_cast<double>(std::count(bits.begin(), bits.end(), 1));
            double best = 0;
            for (std::size_t shift = 0; shift < chips; ++shift) {
                double sum = 0;
                for (std::size_t chip = 0; chip < chips; ++chip)
                    sum += bits[chip] != 0 ? pattern[(chip + shift) % chips] : 0;
                best = std::max(best, sum);
            }
            ranked.emplace_back(best / std::sqrt(ones * (1 - ones / chips)), id);
        }
        std::sort(ranked.begin(), ranked.end(), std::greater{});
        constexpr double least_correlation = 0.6;
        const double least =
            std::max(least_correlation * std::sqrt(dsp::correlate(pattern.data(), pattern)),
                     0.85 * ranked.front().first);
        std::vector<int> ids;
        for (const auto& [score, id] : std::span{ranked}.first(2))
            if (score > least)
                ids.push_back(id);
        return ids;
    }

    dsp::sample_window& stream_;
    double samples_per_lag_;
    dsp::interpolator filter_;
    std::vector<sample> slot_;
    std::vector<float> powers_;
};

} // namespace

std::unique_ptr<blind::scan_detector> make_scan_detector(const reception& given)
{
    return std::make_unique<ook_scan_detector>(given);
}

} // namespace gr::uwbphy::phy::ook
