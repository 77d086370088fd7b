#include "sync/toa/pulse_family.h"

#include "core/units.h"
#include "dsp/fft.h"
#include "dsp/filter_design.h"
#include "dsp/vector_ops.h"

#include <Eigen/Core>

#include <algorithm>
#include <map>

namespace gr::uwbphy::sync {
namespace {

using block = path_model::block;
using bin_values = Eigen::Array<float, path_model::bins, 1>;

/// Of a function of the time in taps that is zero beyond `reach_taps`, without what would alias.
block spectrum_in_band(const std::function<sample(double)>& value_at, double reach_taps)
{
    constexpr std::int64_t points_per_tap = 4;
    constexpr std::int64_t points = points_per_tap * path_model::bins;
    std::vector<sample> folded(points);
    const std::int64_t reach = ceil_to_int(reach_taps * points_per_tap);
    for (std::int64_t point = -reach; point <= reach; ++point)
        folded[point & (points - 1)] +=
            value_at(static_cast<double>(point) / points_per_tap) / float{points_per_tap};
    thread_local dsp::fft forward{points};
    const std::span all = forward.run(folded);
    block spectrum;
    constexpr std::int64_t half = path_model::bins / 2;
    std::ranges::copy(all.last(half), std::ranges::copy(all.first(half), spectrum.begin()).out);
    return spectrum;
}

block spectrum_of_pulse(const dsp::pulse& shape, double tap_rate_hz, bool is_squared = false)
{
    return spectrum_in_band(
        [&](double tap) {
            const sample value =
                shape.at(tap / tap_rate_hz) / static_cast<float>(std::sqrt(tap_rate_hz));
            return is_squared ? std::norm(value) : value;
        },
        std::max(-shape.start_s(), shape.end_s()) * tap_rate_hz);
}

block low_pass_gains(double cutoff, double half_span_taps)
{
    return spectrum_in_band(
        [&](double tap) {
            return static_cast<float>(dsp::low_pass_response(tap, cutoff, half_span_taps));
        },
        half_span_taps);
}

sample beside(const block& spectrum, std::int64_t bin, std::int64_t way)
{
    return spectrum[(bin + way) & (path_model::bins - 1)];
}

block times(block spectrum, const block& gains)
{
    dsp::multiply(spectrum, gains.data());
    return spectrum;
}

/// Near half the sample rate, what the sampler passes depends on where the samples fell. The shares
/// are measured: they are what a fit leaves of single paths without noise.
double error_share_of(const block& spectrum, double band)
{
    const double flat_share = band < 1 ? 0.84 : 0.72; // of the band that the samples hold
    constexpr double least_share = 1e-5;
    constexpr double share_of_edge = 0.02;
    double at_edge = 0;
    for (std::int64_t bin = 0; bin < path_model::bins; ++bin)
        if (2 * std::abs(path_model::frequency_of(bin)) > flat_share * band)
            at_edge += std::norm(spectrum[bin]);
    return least_share + share_of_edge * at_edge / dsp::energy(spectrum);
}

/// Of a measured pulse: the mean power of its first taps, over its energy.
double noise_share_of(const dsp::pulse& measured, double tap_rate_hz)
{
    constexpr std::int64_t lead_taps = 56; // as many as a calibration stores
    constexpr std::size_t quiet_taps = 16;
    const dsp::pulse::sampled sampled = measured.sampled_at(tap_rate_hz);
    const std::int64_t first = sampled.peak_tap - lead_taps;
    return first < 0 ? 0 : dsp::mean_power(std::span{sampled.taps}.subspan(first, quiet_taps));
}

/// The measured chain with each other shape in place of the one that it was measured with. The
/// first is the measurement itself, unless `expects_first` says that the first shape will be sent.
std::vector<block> behind_chain(const block& measured, std::span<const block> shapes,
                                bool expects_first)
{
    // That shape fits best in the band's middle, which no radio's filter cuts.
    constexpr double middle_cycles = 0.17;
    const auto middle_of = [](block spectrum) {
        for (std::int64_t bin = 0; bin < path_model::bins; ++bin)
            spectrum[bin] *= std::abs(path_model::frequency_of(bin)) < middle_cycles ? 1 : 0;
        return spectrum;
    };
    const block& sent = *std::ranges::max_element(shapes, {}, [&](const block& shape) {
        return std::norm(dsp::correlate(measured.data(), middle_of(shape))) /
               dsp::energy(middle_of(shape));
    });

    // A Wiener estimate of the chain. Where that shape has no power, the chain is taken to go on as
    // it does on the shape's flanks.
    const float top = std::norm(sent[dsp::strongest(sent)]);
    constexpr float flank_share = 0.2F;
    constexpr float empty_share = 0.01F;
    block flanks = sent;
    std::ranges::replace_if(
        flanks, [&](sample bin) { return std::norm(bin) > flank_share * top; }, 0);
    const sample beyond =
        dsp::correlate(measured.data(), flanks) / static_cast<float>(dsp::energy(flanks));
    block chain;
    for (std::int64_t bin = 0; bin < path_model::bins; ++bin)
        chain[bin] = (measured[bin] * std::conj(sent[bin]) + empty_share * top * beyond) /
                     (std::norm(sent[bin]) + empty_share * top);

    std::vector<block> all;
    for (const block& shape : shapes)
        all.push_back(&shape == &sent ? measured : times(shape, chain));
    if (!expects_first)
        std::swap(all.front(), all[&sent - shapes.data()]);
    return all;
}

} // namespace

std::shared_ptr<const pulse_family> pulse_family::of(const wanted& given)
{
    static std::mutex guard;
    static std::map<std::vector<double>, std::shared_ptr<const pulse_family>> made;
    std::vector key{given.is_power ? 1.0 : 0.0, given.sample_rate_hz, given.tap_rate_hz,
                    given.pulse_rate_hz};
    for (const dsp::pulse* shape : {&given.expected, given.measured.get()})
        for (const sample bin :
             shape != nullptr ? spectrum_of_pulse(*shape, given.tap_rate_hz) : block{})
            key.insert(key.end(), {bin.real(), bin.imag()});
    const std::scoped_lock lock{guard};
    constexpr std::size_t most_kept = 32;
    if (made.size() == most_kept && !made.contains(key))
        made.clear();
    std::shared_ptr<const pulse_family>& family = made[key];
    if (!family)
        family = std::make_shared<const pulse_family>(given);
    return family;
}

pulse_family::pulse_family(const wanted& given) : tap_rate_hz_(given.tap_rate_hz)
{
    const double band = std::min(given.sample_rate_hz / tap_rate_hz_, 1.0);
    constexpr double sampler_half_span = 8;
    const block sampler = low_pass_gains(band / 2, sampler_half_span / band);
    const auto sampled = [&](const dsp::pulse& sent) {
        return times(
            spectrum_of_pulse(sent.fitted_to(given.sample_rate_hz), tap_rate_hz_, given.is_power),
            sampler);
    };
    if (given.is_power) {
        // Chosen: a power has side lobes of a tenth of its peak if it was sampled once in a chip.
        const double power_error_share =
            given.sample_rate_hz < 1.5 * given.pulse_rate_hz ? 1e-3 : 1e-4;
        const block spectrum = sampled(given.measured ? *given.measured : given.expected);
        // Its errors are real, and so half as large.
        models_.emplace_back(spectrum, error_share_of(spectrum, band) / 2 + power_error_share);
        return;
    }
    const double duration_s = 1 / given.pulse_rate_hz;
    const block reference = sampled(dsp::pulse::root_raised_cosine(duration_s));
    std::vector<block> shapes{sampled(given.expected)};
    for (const block& other : {reference, sampled(dsp::pulse::butterworth(duration_s)),
                               sampled(dsp::pulse::hann(duration_s))})
        if (other != shapes.front())
            shapes.push_back(other);
    shapes_ = shapes.size();
    if (given.measured) {
        // The reference pulse is the default, and so says nothing about the sender.
        for (const block& spectrum : behind_chain(spectrum_of_pulse(*given.measured, tap_rate_hz_),
                                                  shapes, shapes.front() != reference))
            models_.emplace_back(spectrum, error_share_of(spectrum, band) +
                                               noise_share_of(*given.measured, tap_rate_hz_));
        filter_nats_.push_back(-2 * expected_nats);
    }
    for (const block& spectrum : shapes)
        models_.emplace_back(spectrum, error_share_of(spectrum, band));
    filter_nats_.push_back(0);
    plain_filters_ = filter_nats_.size();

    // The widths include the 400 MHz of an X410, and lie half a transition apart.
    constexpr double usual_width_hz = 400e6;
    constexpr double transition_share = 0.05;
    constexpr double step = 1 + transition_share / 2;
    constexpr double filter_error_share = 2e-5; // of a width midway between two
    const double widest_hz = std::min(1.5 * given.pulse_rate_hz, 0.92 * band * tap_rate_hz_);
    for (double width_hz =
             usual_width_hz *
             std::pow(step, std::floor(std::log(widest_hz / usual_width_hz) / std::log(step)));
         width_hz > 0.4 * widest_hz; width_hz /= step) {
        const double width = width_hz / tap_rate_hz_;
        const bool is_usual = std::abs(width_hz / usual_width_hz - 1) < transition_share / 4;
        filter_nats_.push_back((is_usual ? 1 : 2) * expected_nats);
        const block gains = low_pass_gains(width / 2, 2 / (transition_share * width));
        for (const block& spectrum : shapes)
            models_.emplace_back(times(spectrum, gains),
                                 error_share_of(times(spectrum, gains), band) + filter_error_share);
    }
    for (const path_model& model : models_) {
        std::array<float, path_model::bins>& powers = powers_.emplace_back();
        for (std::int64_t bin = 0; bin < path_model::bins; ++bin)
            powers[bin] = (4 * std::norm(model.spectrum()[bin]) +
                           std::norm(beside(model.spectrum(), bin, -1)) +
                           std::norm(beside(model.spectrum(), bin, 1))) /
                          6;
    }
}

pulse_family::choice pulse_family::choose(const block& spectrum,
                                          const channel_estimate& channel) const
{
    if (models_.size() == 1)
        return {&models_.front(), {&models_.front()}};
    // Under a Hann window, so that a stop band shows beside a strong signal.
    bin_values seen;
    for (std::int64_t bin = 0; bin < path_model::bins; ++bin)
        seen[bin] =
            std::norm(2.0F * spectrum[bin] - beside(spectrum, bin, -1) - beside(spectrum, bin, 1)) /
            6;
    // A notch holds no measurement.
    bin_values counts = bin_values::Ones();
    for (std::int64_t bin = 0; channel.suppressed.is_active() && bin < path_model::bins; ++bin)
        counts[bin] = square(std::min(
            channel.suppressed.gain_at(path_model::frequency_of(bin) * tap_rate_hz_), 1.0F));
    const float mean = seen.mean();
    seen /= mean;
    constexpr float leaking_share = 1e-5F; // what the block's ends spread over all bins
    const float noise =
        static_cast<float>(channel.band_noise * path_model::bins) / mean + leaking_share;
    const auto nats_against = [&](std::size_t index) {
        const bin_values expected =
            std::max(1 - noise, noise / 4) * Eigen::Map<const bin_values>{powers_[index].data()} +
            noise;
        return (counts * (seen / expected + expected.log())).sum() + filter_nats_[index / shapes_] +
               (index % shapes_ > 0 ? expected_nats : 0);
    };

    std::size_t best = 0;
    double least = nats_against(0);
    const auto consider = [&](std::size_t index) {
        const double nats = nats_against(index);
        if (nats < least) {
            least = nats;
            best = index;
        }
        return nats - least;
    };
    // An interferer's skirts bend the spectrum too much for it to overrule a calibration.
    const bool keeps_chain = plain_filters_ > 1 && channel.suppressed.is_active();
    constexpr double hopeless_nats = 100; // a filter that cuts the signal only gets worse
    for (std::size_t index = shapes_;
         !keeps_chain && index < models_.size() && consider(index) < hopeless_nats;)
        index += shapes_;
    std::vector firsts{best};
    for (std::size_t filter = 0; !keeps_chain && filter < plain_filters_; ++filter)
        if (filter * shapes_ != best)
            firsts.push_back(filter * shapes_);
    for (const std::size_t first : firsts)
        for (std::size_t shape = 1; shape < shapes_; ++shape)
            consider(first + shape);
    choice made{&models_[best], {}};
    // Among many paths, one shape behind a filter can look like another without.
    std::iter_swap(firsts.begin(), std::ranges::find(firsts, best - best % shapes_));
    for (const std::size_t first : firsts)
        for (std::size_t shape = 0; shape < shapes_; ++shape)
            made.alike.push_back(&models_[first + shape]);
    return made;
}

} // namespace gr::uwbphy::sync
