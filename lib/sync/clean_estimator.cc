#include "sync/toa_estimator.h"

#include "core/units.h"
#include "dsp/vector_ops.h"
#include "sync/path_shape.h"

#include <algorithm>
#include <array>
#include <utility>

namespace gr::uwbphy::sync {
namespace {

/// The zeros on each side of a response: a shape's reach, and as far as a peak may move.
constexpr std::int64_t margin_taps = path_shape::reach_taps + 8;

std::vector<sample> with_margins(const channel_estimate& channel)
{
    std::vector<sample> taps(channel.response.size() + 2 * margin_taps);
    std::copy(channel.response.begin(), channel.response.end(), &taps[margin_taps]);
    return taps;
}

double narrowest_radio_hz(const dsp::pulse& shape, const frame_sampler& sampler)
{
    return std::min(shape.occupied_bandwidth_hz(0.8), 0.8 * sampler.nominal_rates().sample_rate_hz);
}

struct path {
    double tap; ///< in the response with its margins
    sample amplitude;

    [[nodiscard]] double size() const { return std::sqrt(std::norm(amplitude)); }
};

/// Paths, and what they leave of the response.
struct path_fit {
    const path_shape* shape;
    std::vector<sample> rest;
    std::vector<path> paths = {};

    /// A CLEAN step.
    void add(double tap)
    {
        paths.push_back({tap, shape->amplitude_in(rest, tap)});
        shape->add_to(rest, tap, -paths.back().amplitude);
    }

    [[nodiscard]] bool is_resolvable_at(double tap, double least_taps,
                                        const path* except = nullptr) const
    {
        return tap >= margin_taps && tap < static_cast<double>(std::ssize(rest) - margin_taps) &&
               std::none_of(paths.begin(), paths.end(), [&](const path& other) {
                   return &other != except && std::abs(other.tap - tap) < least_taps;
               });
    }

    /// Fits each path in turn to what the others leave, until none moves.
    void iterate_sage(double least_taps)
    {
        constexpr int most_rounds = 12;
        constexpr double still_taps = 0.01;
        for (int round = 0; round < most_rounds; ++round) {
            double moved = 0;
            for (path& each : paths) {
                shape->add_to(rest, each.tap, each.amplitude);
                if (const double tap = shape->peak_near(rest, each.tap);
                    is_resolvable_at(tap, least_taps, &each))
                    moved = std::max(moved, std::abs(tap - std::exchange(each.tap, tap)));
                each.amplitude = shape->amplitude_in(rest, each.tap);
                shape->add_to(rest, each.tap, -each.amplitude);
            }
            if (moved < still_taps || paths.size() == 1)
                return;
        }
    }
};

class clean_estimator final : public toa_estimator
{
public:
    clean_estimator(const dsp::pulse& shape, const frame_sampler& sampler);

    [[nodiscard]] first_path find(const channel_estimate& channel) const override;
    [[nodiscard]] bool agree(const channel_estimate& open, const first_path& open_path,
                             const channel_estimate& keyed,
                             const first_path& keyed_path) const override;

private:
    class search;

    [[nodiscard]] first_path find_in_power(const channel_estimate& channel) const;

    std::array<path_shape, 2> shapes_; ///< as sent, and behind a sharp filter
    double side_lobe_taps_;            ///< a side lobe d taps from a peak is below this / d of it
    double tap_rate_hz_;
    int taps_per_chip_;
    bool power_aliases_;
};

/// The work on one response.
class clean_estimator::search
{
public:
    search(const clean_estimator& estimator, const channel_estimate& channel)
        : estimator_(estimator),
          channel_(channel),
          taps_(with_margins(channel)),
          filter_start_(margin_taps +
                        std::max<std::int64_t>(channel.zero_tap + channel.filter.first_tap, 0)),
          heights_(margin_taps + channel.end_tap() + 1)
    {
        for (std::int64_t tap = margin_taps; tap + 1 < std::ssize(heights_); ++tap)
            heights_[tap] = std::sqrt(
                std::norm(estimator.shapes_[0].amplitude_in(taps_, static_cast<double>(tap))));
        strongest_ =
            std::max_element(heights_.begin() + filter_start_, heights_.end()) - heights_.begin();
    }

    [[nodiscard]] first_path run() const
    {
        constexpr double cost_of_a_path = 15; // in units of the noise
        const auto cost = [&](const path_fit& fit) {
            return dsp::energy(fit.rest) +
                   cost_of_a_path * channel_.band_noise * static_cast<double>(fit.paths.size());
        };
        const std::int64_t peak = earliest_peak();
        const path_fit as_sent = fit_around(peak, estimator_.shapes_[0]);
        const path_fit filtered = fit_around(peak, estimator_.shapes_[1]);
        return describe(cost(filtered) < cost(as_sent) ? filtered : as_sent);
    }

private:
    [[nodiscard]] double noise_floor(double tap) const
    {
        // Noise gets to these in one of 4 million taps, and in one of 70 000 million. A path far
        // ahead of all the energy that the matched filter found is unlikely, and needs the second.
        constexpr double near_deviations = 3.9;
        constexpr double far_deviations = 5;
        constexpr double dynamic_range = 0.05;
        const double deviations =
            tap >= static_cast<double>(filter_start_) ? near_deviations : far_deviations;
        return std::max(deviations * std::sqrt(channel_.band_noise),
                        dynamic_range * heights_[strongest_]);
    }

    [[nodiscard]] std::int64_t earliest_peak() const
    {
        std::vector<std::int64_t> peaks{strongest_};
        for (std::int64_t tap = strongest_ - 1; tap > margin_taps; --tap) {
            if (heights_[tap] < heights_[tap - 1] || heights_[tap] <= heights_[tap + 1])
                continue;
            double side_lobe = 0;
            for (const std::int64_t later : peaks)
                side_lobe = std::max(side_lobe, heights_[later] * estimator_.side_lobe_taps_ /
                                                    static_cast<double>(later - tap));
            if (heights_[tap] > noise_floor(static_cast<double>(tap)) + side_lobe)
                peaks.push_back(tap);
        }
        return peaks.back();
    }

    /// Whether a path of this size is more than noise, and more than a wrong shape's doing.
    [[nodiscard]] bool stands_out(const path_fit& fit, double tap, double size) const
    {
        constexpr double side_lobe_share = 0.75; // most of a side lobe goes with its path
        constexpr double worst_mismatch = 0.3;
        double mismatch = 0;
        for (const path& other : fit.paths)
            if (other.tap != tap)
                mismatch = std::max(
                    mismatch, other.size() * std::min(worst_mismatch,
                                                      side_lobe_share * estimator_.side_lobe_taps_ /
                                                          std::abs(other.tap - tap)));
        return size > std::hypot(noise_floor(tap), mismatch);
    }

    [[nodiscard]] path_fit fit_around(std::int64_t peak, const path_shape& shape) const
    {
        constexpr std::size_t most_paths = 7;
        const std::int64_t chip = estimator_.taps_per_chip_;
        const double least_taps = 0.8 * static_cast<double>(chip);
        path_fit fit{&shape, taps_};
        fit.add(static_cast<double>(strongest_));
        if (peak != strongest_)
            fit.add(static_cast<double>(peak));
        fit.iterate_sage(least_taps);
        while (fit.paths.size() < most_paths) {
            std::optional<path> best;
            for (std::int64_t place = peak - 5 * chip; place < peak + 6 * chip; ++place) {
                const auto tap = static_cast<double>(place);
                if (!fit.is_resolvable_at(tap, least_taps))
                    continue;
                const path found{tap, shape.amplitude_in(fit.rest, tap)};
                if ((!best || found.size() > best->size()) && stands_out(fit, tap, found.size()))
                    best = found;
            }
            if (!best)
                break;
            fit.add(best->tap);
            fit.iterate_sage(least_taps);
        }
        return fit;
    }

    [[nodiscard]] first_path describe(const path_fit& fit) const
    {
        // A path that only cancels another's side lobe leaves no trace in the response itself.
        constexpr double least_trace = 0.4;
        path first = fit.paths.front();
        for (const path& each : fit.paths)
            if (each.tap < first.tap && stands_out(fit, each.tap, each.size()) &&
                std::abs(fit.shape->amplitude_in(taps_, each.tap)) > least_trace * each.size())
                first = each;

        constexpr double crowded_chips = 2;
        constexpr double crowded_deviation_chips = 0.3;
        const double chip = estimator_.taps_per_chip_;
        const bool is_crowded =
            std::any_of(fit.paths.begin(), fit.paths.end(), [&](const path& other) {
                return other.tap != first.tap &&
                       std::abs(other.tap - first.tap) < crowded_chips * chip;
            });
        const double from_noise =
            std::sqrt(channel_.band_noise / 2) / (first.size() * fit.shape->rad_per_tap());

        // The response is circular, so a path this far ahead may be a very late echo.
        constexpr double farthest_ahead_s = 100e-9;
        constexpr double least_free_share_db = -8;
        const double share = std::min(square(first.size()) / channel_.filter.pulse_energy, 1.0);
        // Among echoes, a filled notch can hide a weak first path or leave a false one. Chosen:
        // that is about the RMS error in the 802.15.3a models.
        constexpr double lone_share = 0.9;
        constexpr double notch_deviation_chips = 1.5;
        const double from_notch =
            share < lone_share ? notch_deviation_chips * chip * channel_.notched_share : 0;
        const bool is_far_ahead = static_cast<double>(strongest_) - first.tap >
                                  farthest_ahead_s * estimator_.tap_rate_hz_;
        return {first.tap - static_cast<double>(margin_taps + channel_.zero_tap),
                std::hypot(from_noise, from_notch, is_crowded ? crowded_deviation_chips * chip : 0),
                share, is_far_ahead || db_from_power(share) < least_free_share_db};
    }

    const clean_estimator& estimator_;
    const channel_estimate& channel_;
    std::vector<sample> taps_;
    std::int64_t filter_start_;
    std::vector<double> heights_; ///< of the filtered response, to the end of the matched filter
    std::int64_t strongest_;
};

clean_estimator::clean_estimator(const dsp::pulse& shape, const frame_sampler& sampler)
    : shapes_{path_shape{shape.fitted_to(std::min(sampler.nominal_rates().sample_rate_hz,
                                                  sampler.tap_rate_hz())),
                         sampler.tap_rate_hz()},
              path_shape{shape.low_passed(narrowest_radio_hz(shape, sampler), 0.1),
                         sampler.tap_rate_hz()}},
      side_lobe_taps_(1.2 * sampler.tap_rate_hz() / std::numbers::pi /
                      narrowest_radio_hz(shape, sampler)),
      tap_rate_hz_(sampler.tap_rate_hz()),
      taps_per_chip_(sampler.taps_per_chip()),
      power_aliases_(sampler.nominal_rates().samples_in(1) < 1.5)
{
}

first_path clean_estimator::find(const channel_estimate& channel) const
{
    return channel.is_power ? find_in_power(channel) : search{*this, channel}.run();
}

/// The earliest peak of a response in power that stands above the noise and the pulse's side lobes.
first_path clean_estimator::find_in_power(const channel_estimate& channel) const
{
    constexpr double least_deviations_of_a_path = 5;
    // At a sample a chip the power aliases, and rings like a sinc, whose second lobe is 0.13.
    // A notch's side lobes have about the share of the power that it takes of the energy.
    const double dynamic_range = (power_aliases_ ? 0.16 : 0.1) + channel.notched_share;
    constexpr double fine_taps = 0.25;
    const std::span<const sample> response = channel.response;
    const std::int64_t from =
        std::max<std::int64_t>(channel.zero_tap + channel.filter.first_tap, 1);
    const float top =
        response[from + dsp::strongest(response.first(channel.end_tap()).subspan(from))].real();
    const auto height = [&](double tap) { return dsp::value_between(response, tap).real() / top; };
    const double noise = std::sqrt(channel.tap_noise) / std::abs(top);
    const double least = std::min(std::max(least_deviations_of_a_path * noise, dynamic_range), 0.9);
    auto tap = static_cast<double>(from);
    while (height(tap) < least || height(tap + fine_taps) > height(tap))
        tap += fine_taps;
    const double peak = height(tap);
    tap += fine_taps * dsp::parabolic_peak(height(tap - fine_taps), peak, height(tap + fine_taps));
    constexpr double least_free_share = 0.25;
    const double share =
        std::min(square(peak * top) / channel.filter.pulse_energy * 0.7 * taps_per_chip_, 1.0);
    return {tap - static_cast<double>(channel.zero_tap), std::hypot(noise / peak, 0.05),
            std::sqrt(share), peak < least_free_share};
}

/// A weak path may show in one response and drown in the other, so they differ only if the earlier
/// path is clearly missing from one.
bool clean_estimator::agree(const channel_estimate& open, const first_path& open_path,
                            const channel_estimate& keyed, const first_path& keyed_path) const
{
    constexpr double same_path_chips = 0.5;
    constexpr double clear_deviations = 3.7;
    if (std::abs(keyed_path.tap - open_path.tap) < same_path_chips * taps_per_chip_)
        return true;
    const auto amplitude_in = [&](const channel_estimate& channel) {
        return shapes_[0].amplitude_in(with_margins(channel),
                                       std::min(open_path.tap, keyed_path.tap) +
                                           static_cast<double>(margin_taps + channel.zero_tap));
    };
    const std::span<const sample> shape = std::span{open.response}.first(open.end_tap());
    const auto noise = static_cast<float>(open.tap_noise) * static_cast<float>(shape.size());
    const sample gain = dsp::correlate(keyed.response.data(), shape) /
                        std::max(static_cast<float>(dsp::energy(shape)) - noise,
                                 static_cast<float>(open.filter.pulse_energy));
    const sample expected = gain * amplitude_in(open);
    const sample found = amplitude_in(keyed);
    const double larger = std::max(std::abs(expected), std::abs(found));
    const double deviation = std::sqrt(std::norm(gain) * open.band_noise + keyed.band_noise);
    return std::abs(found - expected) <= std::max(larger / 2, clear_deviations * deviation);
}

} // namespace

std::shared_ptr<const toa_estimator> make_clean_estimator(const dsp::pulse& shape,
                                                          const frame_sampler& sampler)
{
    return std::make_shared<clean_estimator>(shape, sampler);
}

} // namespace gr::uwbphy::sync
