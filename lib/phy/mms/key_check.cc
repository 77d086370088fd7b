#include "phy/mms/key_check.h"

#include "core/units.h"

#include <algorithm>
#include <numeric>

namespace gr::uwbphy::phy::mms {
namespace {

/// By the start of the first RIF alone, which the clock's error cannot turn by much.
std::int64_t likeliest_key(const mms_mode& mode, fragment_reader& reader, const combination& rsfs,
                           const link_state& link)
{
    const sync::matched_filter& filter = rsfs.channel.filter;
    std::vector<sample> pulses =
        reader.filter_rif(rsfs.best(), mode.rif_start(0), filter.amplitude_taps, filter.first_tap);
    constexpr std::size_t most_pulses = 8192;
    pulses.resize(std::min(pulses.size(), most_pulses));
    std::vector<double> sizes(mode.schedule.candidates(link));
    for (std::int64_t n = 0; n < std::ssize(sizes); ++n)
        sizes[n] = std::abs(std::inner_product(
            pulses.begin(), pulses.end(),
            mode.schedule.candidate(link, n).signs(pulses.size()).begin(), sample{}));
    return std::max_element(sizes.begin(), sizes.end()) - sizes.begin();
}

/// The filter must not depend on the key: it is the RSFs' `channel`, or else the pulse alone.
double key_score(const mms_mode& mode, fragment_reader& reader, const combination& all,
                 const std::optional<sync::channel_estimate>& channel, std::span<const float> signs)
{
    const sync::keyed_sums sums = sum_rifs(
        mode, reader, all, signs, channel ? channel->filter.amplitude_taps : reader.pulse().taps,
        channel ? channel->filter.first_tap : -reader.pulse().peak_tap);
    return sums.chance_deviation() > 0 ? std::abs(sums.signed_sum) / sums.chance_deviation() : 0;
}

} // namespace

sync::keyed_sums sum_rifs(const mms_mode& mode, fragment_reader& reader, const combination& all,
                          std::span<const float> signs, std::span<const sample> filter,
                          std::int64_t first_tap)
{
    sync::keyed_sums sums;
    const float* sign = signs.data();
    for (int n = 0; n < mode.rif; ++n)
        for (const sample pulse :
             reader.filter_rif(all.best(), mode.rif_start(n), filter, first_tap))
            sums.add(pulse, *sign++);
    return sums;
}

key_verdict try_keys(const mms_mode& mode, fragment_reader& reader, packet_combiner& combiner,
                     const std::optional<combination>& rsfs, const link_state& link)
{
    constexpr double false_acceptance = 1e-9;
    constexpr double finer_cells = 1024; // clock, delay and phase are refined within a cell
    constexpr double mirrorings = 2;
    const packet_guess& guess = combiner.guess();
    const std::int64_t keys = mode.schedule.candidates(link);
    std::vector<std::int64_t> tries(std::min<std::int64_t>(keys, rsfs ? 1 : most_blind_keys));
    std::iota(tries.begin(), tries.end(), 0);
    if (const std::int64_t likeliest =
            rsfs && keys > 1 ? likeliest_key(mode, reader, *rsfs, link) : 0;
        likeliest != 0)
        tries.insert(tries.begin(), likeliest);

    // The RSFs know the clock as well as their span allows, and one alone hardly better than a
    // hint.
    const double likely_ppm =
        rsfs && mode.rsf > 1 ? std::min(guess.ppm_uncertainty, 0.03) : guess.ppm_uncertainty;
    const alignment at = rsfs ? alignment{guess.at.rates, rsfs->at.anchor_chip, rsfs->at.anchor,
                                          mode.rsf > 1 ? rsfs->best().ppm : guess.at.ppm}
                              : guess.at;
    key_verdict verdict;
    for (const std::int64_t index : tries) {
        const std::vector<float> signs =
            mode.schedule.candidate(link, index).signs(mode.rif * mode.rif_pulses());
        std::optional<combination> all =
            combiner.combine(at, {likely_ppm, std::max(likely_ppm, utmost_ppm)}, signs);
        if (!all)
            continue;
        const double score = key_score(
            mode, reader, *all,
            rsfs ? combiner.estimate(all->at, all->faster_ppm, all->rsfs, {}) : std::nullopt,
            signs);
        verdict.score = std::max(verdict.score, score);
        if (square(score) > 2 * std::log(all->cells * finer_cells * mirrorings *
                                         static_cast<double>(keys) / false_acceptance))
            return {std::move(all), score, index};
    }
    return verdict;
}

} // namespace gr::uwbphy::phy::mms
