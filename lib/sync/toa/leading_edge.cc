#include "sync/toa/leading_edge.h"

#include "core/units.h"
#include "dsp/vector_ops.h"
#include "sync/toa/onset_posterior.h"

#include <algorithm>

namespace gr::uwbphy::sync {
namespace {

/// The edge filter's side lobes are 20 dB down even for a pulse that is not quite the model's, and
/// 30 dB down beyond so many taps.
constexpr std::int64_t lobe_taps = 8;
constexpr float lobe_share = 0.01F;
/// Noise is taken to have at least this share of the strongest path's power. With T₀, that ignores
/// paths from about 27 dB down, where real radios have artefacts of their own.
constexpr double least_noise_share = 1.2e-4;
constexpr double least_snr = 9; ///< for a tap to be looked at, which 1 in 8000 of noise is

/// T₀. Noise gets to it before fewer than 1 in 10,000 frames, over all leads together.
double even_odds_snr(std::int64_t lead_taps)
{
    return 6 + 2.5 * std::log(static_cast<double>(lead_taps));
}

std::vector<float> filtered_powers(const path_model::filter& filter,
                                   std::span<const sample> response, std::int64_t count)
{
    std::vector<sample> padded(count + std::ssize(filter.taps));
    std::copy_n(response.begin(),
                std::min(std::ssize(response), std::ssize(padded) - filter.centre),
                padded.begin() + filter.centre);
    std::vector<sample> filtered(count);
    kernels::sum_turned(padded.data(), filter.taps, filtered);
    std::vector<float> powers(count);
    dsp::powers_of(filtered, powers.data());
    return powers;
}

/// From the median of the highest powers in short runs. A weak cluster does not move that, and it
/// holds also for another code, which is not Gaussian but falls on every fourth chip.
double noise_ahead_of(std::span<const float> powers)
{
    constexpr std::int64_t run_taps = 16;
    constexpr std::int64_t near_runs = 4;
    constexpr double highest_over_mean = 2.4; // for the 7 independent values of a run
    std::vector<float> highest;
    for (std::int64_t end = std::ssize(powers); end >= run_taps; end -= run_taps)
        highest.push_back(std::ranges::max(powers.subspan(end - run_taps, run_taps)));
    double noise = 0;
    for (const std::int64_t runs : {near_runs, std::ssize(highest)}) {
        if (std::ssize(highest) < near_runs)
            break;
        const auto median = highest.begin() + (runs - 1) / 2;
        std::nth_element(highest.begin(), median, highest.begin() + runs);
        noise = std::max(noise, *median / highest_over_mean);
    }
    return noise;
}

struct cluster {
    std::int64_t first;
    std::int64_t peak;
    double snr;
};

/// From the strongest path's own to the earliest.
std::vector<cluster> clusters_up_to(std::int64_t strongest, std::span<const float> powers,
                                    double noise)
{
    std::vector<cluster> found{{strongest, strongest, std::numeric_limits<double>::infinity()}};
    for (std::int64_t tap = strongest - 1; tap >= 0; --tap) {
        if (powers[tap] < least_snr * noise)
            continue;
        const double snr =
            (powers[tap] - lobe_share * std::ranges::max(powers.subspan(tap, lobe_taps))) / noise;
        if (snr < least_snr)
            continue;
        if (found.back().first - tap >= onset_table::reach_taps - 1)
            found.push_back({tap, tap, snr});
        else if (snr > found.back().snr)
            found.back() = {tap, tap, snr};
        found.back().first = tap;
    }
    return found;
}

} // namespace

leading_edge find_leading_edge(const path_model& model, std::span<const sample> response,
                               std::int64_t strongest, double known_noise, const path_doubt& doubt)
{
    const std::vector<float> powers =
        filtered_powers(model.edge_filter(), response, strongest + lobe_taps);
    const float top = std::ranges::max(powers);
    constexpr float strong_share = 0.1F;
    const std::int64_t first_strong =
        std::ranges::find_if(powers, [&](float power) { return power >= strong_share * top; }) -
        powers.begin();
    const double measured = noise_ahead_of(
        std::span{powers}.first(std::max<std::int64_t>(first_strong - lobe_taps, 0)));
    constexpr double clear_ratio = 1.7; // the known noise is exact, and that measure scatters
    leading_edge edge{0, measured > clear_ratio * known_noise ? measured : known_noise};

    const std::vector<cluster> clusters = clusters_up_to(
        strongest, powers,
        std::max(edge.noise, std::max(least_noise_share, model.error_share()) * top));
    // A rival counts from the chance at which it would spoil three deviations' 97 %.
    constexpr double rival_nats = 4;
    constexpr double least_rival_snr = 13; // noise gets to it before 1 in 5000 frames
    std::optional<std::int64_t> earliest_rival;
    std::size_t taken = clusters.size() - 1;
    double nats = 0;
    for (; taken > 0; --taken) {
        const cluster& own = clusters[taken];
        // Marginal clusters behind it do not shorten its lead.
        std::size_t next = taken - 1;
        while (clusters[next].snr < even_odds_snr(std::ssize(powers)))
            --next;
        nats = own.snr - even_odds_snr(clusters[next].first - own.peak);
        if (doubt && nats > -rival_nats)
            nats = std::min(nats, -doubt(own.peak, edge.noise));
        if (nats > 0) {
            edge.rival_taps =
                nats < rival_nats ? static_cast<double>(clusters[next].first - own.first) : 0;
            break;
        }
        if (nats > -rival_nats && own.snr > least_rival_snr && !earliest_rival)
            earliest_rival = own.peak;
    }
    edge.index = clusters[taken].first + 1;
    if (earliest_rival)
        edge.rival_taps =
            std::max(edge.rival_taps, static_cast<double>(edge.index - *earliest_rival));
    edge.rival_taps /= 2; // the deviation of an even choice between the two
    return edge;
}

} // namespace gr::uwbphy::sync
