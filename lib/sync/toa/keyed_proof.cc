#include "sync/toa/keyed_proof.h"

#include "core/units.h"
#include "dsp/vector_ops.h"

#include <Eigen/Cholesky>

#include <algorithm>

namespace gr::uwbphy::sync {
namespace {

constexpr std::int64_t filter_taps = 24;
constexpr std::int64_t null_tap = 14; ///< where in the filter its null begins, but for a fraction
constexpr std::int64_t nulled_taps = 48;
constexpr std::int64_t paths_per_tap = 4;

/// The filters for the delays that have one fraction of a tap.
class nulling_filters
{
public:
    /// `snr` is that of the strongest path that may have to be nulled.
    nulling_filters(std::span<const path_model* const> models, const dsp::suppression& applied,
                    double tap_rate_hz, double fraction, double snr)
        : model_(*models.front()),
          applied_(applied),
          tap_rate_hz_(tap_rate_hz),
          start_(null_tap + fraction),
          later_(filter_taps, std::ssize(models) * nulled_taps * paths_per_tap)
    {
        Eigen::Index column = 0;
        for (const path_model* model : models) {
            for (std::int64_t step = 0; step < paths_per_tap; ++step) {
                const path_model::block response = model->response_at(
                    start_ + static_cast<double>(step) / paths_per_tap, applied, tap_rate_hz);
                for (std::int64_t shift = 0; shift < nulled_taps; ++shift)
                    later_.col(column++) = window_of(response, shift);
            }
        }
        covariance_.compute(Eigen::MatrixXcd::Identity(filter_taps, filter_taps) +
                            snr / paths_per_tap * later_ * later_.adjoint());
    }

    struct filter {
        std::array<sample, filter_taps> taps; ///< with unit energy
        double leak; ///< the most that it makes of later paths with unit energy
    };
    /// For a path so far before the null.
    [[nodiscard]] filter for_lead(double lead_taps) const
    {
        const Eigen::VectorXcd taps =
            covariance_
                .solve(window_of(model_.response_at(start_ - lead_taps, applied_, tap_rate_hz_), 0))
                .normalized();
        const Eigen::VectorXd leaks = (later_.adjoint() * taps).cwiseAbs();
        filter made{{}, std::max(leaks.maxCoeff(), leaks.norm() / std::sqrt(paths_per_tap))};
        std::ranges::transform(taps, made.taps.begin(),
                               [](auto tap) { return static_cast<sample>(tap); });
        return made;
    }

private:
    [[nodiscard]] static Eigen::VectorXcd window_of(const path_model::block& response,
                                                    std::int64_t shift)
    {
        Eigen::VectorXcd taps(filter_taps);
        for (std::int64_t tap = 0; tap < filter_taps; ++tap)
            taps[tap] = response[(tap - shift) & (path_model::bins - 1)];
        return taps;
    }

    const path_model& model_;
    const dsp::suppression& applied_;
    double tap_rate_hz_;
    double start_;
    Eigen::MatrixXcd later_;
    Eigen::LLT<Eigen::MatrixXcd> covariance_;
};

} // namespace

std::optional<double> prove_arrival(std::span<const path_model* const> models, double open_tap,
                                    const channel_estimate& keyed, const keyed_probe& probe,
                                    double false_proof, double tap_rate_hz)
{
    constexpr double allowance_s = 0.88e-9; // under 30 cm, with what follow_secure_path() forgives
    constexpr double step_taps = 0.5;
    constexpr double pinelis_factor = 4.5;
    constexpr int most_probes = 12; // each reads the whole field
    const double allowance_taps = allowance_s * tap_rate_hz;
    const std::span response = std::span{keyed.response}.first(keyed.end_tap());
    // Of the strongest path. Its peak tap has at least a third of that.
    const double energy = 3 * std::norm(response[dsp::strongest(response)]);
    double model_error = 0;
    for (const path_model* model : models)
        model_error = std::max(model_error, model->error_share() * energy);

    std::array<std::optional<nulling_filters>, 2> filters;
    int probes = 0;
    for (int trial = 0; probes < most_probes; ++trial) {
        const double later_taps = step_taps * trial;
        const double null =
            static_cast<double>(keyed.zero_tap) + open_tap + later_taps + allowance_taps;
        const std::int64_t first = floor_to_int(null) - null_tap;
        if (first + filter_taps > std::ssize(response) + null_tap)
            break;
        std::optional<nulling_filters>& own = filters[trial % 2];
        if (!own)
            own.emplace(models, keyed.suppressed, tap_rate_hz, null - std::floor(null),
                        energy / (keyed.band_noise + model_error));
        const nulling_filters::filter filter =
            own->for_lead(std::min(allowance_taps + later_taps, 1.5 * allowance_taps));
        const double leak = filter.leak * std::sqrt(energy) + std::sqrt(model_error);
        const double threshold =
            std::sqrt(2 * std::log(pinelis_factor * (trial + 1) * (trial + 2) / false_proof));

        // The response foretells the sum, and saves reading the field where that is hopeless.
        const double foretold =
            std::abs(dsp::correlate(taps_from<filter_taps>(response, first).data(), filter.taps));
        if (first < 0 || foretold < leak + 0.8 * threshold * std::sqrt(keyed.tap_noise / 2))
            continue;
        ++probes;
        const keyed_sums sums = probe(filter.taps, first - keyed.zero_tap);
        if (std::abs(sums.signed_sum) > leak * sums.pulses + threshold * sums.chance_deviation())
            return open_tap + later_taps;
    }
    return std::nullopt;
}

} // namespace gr::uwbphy::sync
