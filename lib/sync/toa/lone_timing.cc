#include "sync/toa/lone_timing.h"

#include "sync/toa/lone_path.h"
#include "sync/toa/pulse_family.h"

namespace gr::uwbphy::sync {

std::optional<first_path> as_lone_path(const channel_estimate& channel,
                                       const strongest_block& block,
                                       std::span<const path_model* const> models, double noise)
{
    constexpr double most_left_share = 0.35; // no other shape would mend more
    // Where clipping has flattened the pulse, whatever is left may be its side lobes.
    constexpr double flattened_share = 0.07;
    const double tap_noise =
        channel.distortion_share > flattened_share ? std::norm(block.response[block.strongest])
        : channel.suppressed.is_active()           ? noise
                                                   : channel.tap_noise + noise - channel.band_noise;
    std::optional<lone_path> best;
    double least_cost = std::numeric_limits<double>::infinity();
    double error_share = 0;
    for (const path_model* model : models) {
        const lone_path fit{*model, block.taps, block.spectrum, strongest_block::lead_taps};
        if (!(fit.left_energy - path_model::bins * std::max(noise, tap_noise) <
              most_left_share * fit.energy) ||
            fit.energy == 0)
            break;
        const double cost = fit.left_energy + (best ? pulse_family::expected_nats * noise : 0);
        if (cost < least_cost) {
            least_cost = cost;
            best = fit;
            error_share = model->error_share();
        }
        if (best->left_near_energy < lone_path::near_taps * tap_noise)
            break;
    }
    if (!best)
        return std::nullopt;
    // What is left beyond the noise's mean and four of its deviations, and beyond the model's
    // own error. It may be as much as a path that the search would ignore.
    const auto excess = [&](double left, double taps) {
        return left - taps * (tap_noise + error_share * best->energy) - 4 * std::sqrt(taps) * noise;
    };
    constexpr double ignored_share = 3e-3;
    const double near_excess = std::max(excess(best->left_near_energy, lone_path::near_taps), 0.0);
    if (std::max(near_excess, excess(best->left_energy, path_model::bins)) >
        ignored_share * best->energy)
        return std::nullopt;
    // Measured with the Butterworth pulse, which aliases: its error moves it by this much.
    const double aliased_share = 0.3 * std::max(error_share - 4e-5, 0.0);
    constexpr double least_deviation_taps = 5e-4; // the sampler rounds its positions
    return first_path{static_cast<double>(block.strongest - strongest_block::lead_taps) + best->tap,
                      std::hypot(std::sqrt((noise + near_excess + aliased_share * best->energy) /
                                           (2 * best->energy * best->squared_bandwidth)),
                                 least_deviation_taps),
                      best->energy};
}

std::optional<first_path> as_lone_path_beside_notch(const channel_estimate& channel,
                                                    strongest_block block, const path_model& model,
                                                    double noise, double tap_rate_hz)
{
    path_model::block passed = model.spectrum();
    for (std::int64_t bin = 0; bin < path_model::bins; ++bin) {
        const float gain = channel.suppressed.gain_at(path_model::frequency_of(bin) * tap_rate_hz);
        passed[bin] *= gain;
        block.spectrum[bin] *= gain;
    }
    block.taps = path_model::taps_of(block.spectrum);
    dsp::scale(block.taps, 1.0 / path_model::bins);
    const path_model notched{passed, model.error_share()};
    std::optional<first_path> path = as_lone_path(channel, block, std::array{&notched}, noise);
    if (path)
        path->share /= dsp::mean_power(passed);
    return path;
}

std::optional<first_path> as_clear_path(const channel_estimate& channel,
                                        const strongest_block& block, const path_model& model,
                                        double near_index, double noise)
{
    constexpr double least_clear_snr = 300; // chosen: below it, a crowd of paths can pass for one
    constexpr std::int64_t lead_taps = strongest_block::lead_taps;
    const std::int64_t first = std::llround(near_index) - lead_taps;
    const auto taps = taps_from<path_model::bins>(block.response, first);
    const double allowed = (lone_path::near_taps + 4 * std::sqrt(lone_path::near_taps)) * noise;
    if (channel.is_power || channel.suppressed.is_active() ||
        std::abs(block.strongest - first - lead_taps) < lone_path::near_taps / 2)
        return std::nullopt;
    const lone_path fit{model, taps, path_model::spectrum_of(taps), lead_taps};
    if (fit.energy < least_clear_snr * noise || fit.left_near_energy > allowed)
        return std::nullopt;
    return first_path{static_cast<double>(first) + fit.tap,
                      std::sqrt(noise / (2 * fit.energy * fit.squared_bandwidth)), fit.energy};
}

} // namespace gr::uwbphy::sync
