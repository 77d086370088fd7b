#include "sync/burst_reader.h"

#include "dsp/vector_ops.h"
#include "kernels/kernels.h"

#include <algorithm>

namespace gr::uwbphy::sync {
namespace {

/// Further antennas would only cost time once these are far above what any rate needs.
std::span<const channel_estimate> needed_others(const acquisition& acquired)
{
    constexpr double ample_ep_n0 = 15; // chosen: 12 dB
    double ep_n0 = 1 / acquired.channel.filter.pulse_variance;
    std::size_t needed = 0;
    while (needed < acquired.other_channels.size() && ep_n0 < ample_ep_n0)
        ep_n0 += 1 / acquired.other_channels[needed++].filter.pulse_variance;
    return std::span{acquired.other_channels}.first(needed);
}

} // namespace

burst_reader::burst_reader(frame_sampler& sampler, const acquisition& acquired, weak_echoes echoes)
    : sampler_(&sampler),
      acquired_(&acquired),
      clock_(acquired.clock),
      echoes_(echoes),
      followed_(acquired.channel.suppressed),
      filter_(fresh_filter()),
      stretches_(filter_.branches.size())
{
}

combiner burst_reader::fresh_filter() const
{
    const auto filter_of = [&](const channel_estimate& channel) {
        const bool is_as_estimated =
            channel.is_restored ? !followed_.is_active() : followed_.resembles(channel.suppressed);
        matched_filter own =
            is_as_estimated ? channel.filter : notches().filter_behind(channel, followed_);
        if (grid_)
            return equaliser_for(std::move(own), sampler_->taps_per_chip(), *grid_);
        // 8 dB is 2 dB more than any rate needs that has no equaliser.
        constexpr double ample_variance = 0.16;
        constexpr double spared_share = 0.017;
        return echoes_ == weak_echoes::spared && own.pulse_variance < ample_variance
                   ? own.trimmed(spared_share, sampler_->taps_per_chip())
                   : own;
    };
    return {acquired_->channel, needed_others(*acquired_), filter_of};
}

void burst_reader::use_equaliser(std::optional<pulse_grid> grid)
{
    if (!grid && !grid_)
        return;
    grid_ = grid;
    filter_ = fresh_filter();
}

std::int64_t burst_reader::first_sample_for(std::int64_t chip) const
{
    // A whole period of the preamble is more than any filter reaches back.
    const std::int64_t margin = std::ssize(acquired_->channel.response) / sampler_->taps_per_chip();
    return sampler_->first_sample_for(clock_, acquired_->rmarker_chip + chip - margin);
}

bool burst_reader::covers(std::int64_t end_chip) const
{
    std::int64_t echo_chips = 0;
    for (const combiner::branch& each : filter_.branches)
        echo_chips =
            std::max(echo_chips, (each.filter.first_tap + std::ssize(each.filter.amplitude_taps)) /
                                         sampler_->taps_per_chip() +
                                     1);
    return sampler_->covers(clock_, acquired_->rmarker_chip + end_chip + echo_chips);
}

bool burst_reader::begin_stretch(std::int64_t first_chip, std::int64_t end_chip)
{
    if (!covers(end_chip))
        return false;
    suppression_ = sampler_->suppression_in(clock_, acquired_->rmarker_chip + first_chip,
                                            acquired_->rmarker_chip + end_chip);
    dsp::keep_stronger(clock_.level.strongest, suppression_.strongest);
    if (!suppression_.resembles(followed_)) {
        followed_ = suppression_;
        filter_ = fresh_filter();
        if (!covers(end_chip))
            return false;
    }
    first_chip_ = first_chip;
    end_chip_ = end_chip;
    lent_ = {};
    for (stretch& each : stretches_)
        each.filled = 0;
    return true;
}

void burst_reader::read_taps(std::int64_t first_tap, std::span<sample> out)
{
    read_taps_of(acquired_->channel.antenna, first_tap, out);
}

void burst_reader::read_taps_of(std::size_t antenna, std::int64_t first_tap, std::span<sample> out)
{
    dsp::keep_stronger(
        clock_.level.strongest,
        sampler_->read(clock_, acquired_->rmarker_chip * sampler_->taps_per_chip() + first_tap, out,
                       antenna));
}

const sample* burst_reader::taps_for(std::size_t branch, std::int64_t chip, std::size_t pulses,
                                     int spacing)
{
    const combiner::branch& own = filter_.branches[branch];
    const std::int64_t start = (chip - first_chip_) * sampler_->taps_per_chip();
    const std::int64_t end = start + static_cast<std::int64_t>((pulses - 1) * taps_in(spacing) +
                                                               own.filter.amplitude_taps.size());
    const std::int64_t first_tap = first_chip_ * sampler_->taps_per_chip() + own.filter.first_tap;
    if (const std::int64_t offset = first_tap - first_lent_tap_;
        branch == 0 && offset + start >= 0 && offset + end <= std::ssize(lent_))
        return &lent_[offset + start];
    auto& [taps, filled] = stretches_[branch];
    if (end > filled) {
        // Where bursts lie close, one long read costs less than many short ones.
        constexpr std::int64_t close_taps = 128;
        constexpr std::int64_t long_read_taps = 1024;
        const std::int64_t all_taps = (end_chip_ - first_chip_) * sampler_->taps_per_chip() +
                                      std::ssize(own.filter.amplitude_taps);
        taps.resize(std::max(std::ssize(taps), all_taps));
        const bool close = start < filled + close_taps;
        const std::int64_t from = std::max(start, filled);
        filled = close ? std::clamp(from + long_read_taps, end, all_taps) : end;
        read_taps_of(own.antenna, first_tap + from, std::span{taps}.subspan(from, filled - from));
    }
    return &taps[start];
}

soft_pulse burst_reader::read(std::int64_t chip, std::span<const float> signs, int spacing)
{
    soft_pulse combined{};
    std::size_t n = 0;
    for (const auto& [antenna, filter, weight] : filter_.branches)
        combined +=
            filter.apply(taps_for(n++, chip, signs.size(), spacing), signs, taps_in(spacing)) *
            weight;
    return combined;
}

void burst_reader::read_train(std::int64_t chip, int spacing, std::span<sample> amplitudes)
{
    std::vector<sample> further(stretches_.size() > 1 ? amplitudes.size() : 0);
    for (std::size_t n = 0; n < stretches_.size(); ++n) {
        const auto& [antenna, filter, weight] = filter_.branches[n];
        const std::span own = n == 0 ? amplitudes : further;
        kernels::correlate_train(taps_for(n, chip, amplitudes.size(), spacing), taps_in(spacing),
                                 filter.amplitude_taps, own);
        for (sample& amplitude : own)
            amplitude = filter.is_impulse(amplitude) ? 0 : amplitude * weight;
        if (n > 0)
            kernels::add_scaled(own.data(), 1, amplitudes);
    }
}

/// The filters are linear, so the pulses are added up first, and only their sum is filtered.
void burst_reader::track_train(std::int64_t chip, int spacing, std::span<const sample> amplitudes,
                               double variance)
{
    std::vector<float> expected(amplitudes.size());
    std::ranges::transform(amplitudes, expected.begin(),
                           [&](sample each) { return expected_sign(each.real(), variance); });
    decisions decided{.weights = dsp::correlate(expected.data(), expected)};
    std::size_t n = 0;
    for (const auto& [antenna, filter, weight] : filter_.branches) {
        const auto [amplitude, timing_error] = kernels::correlate_burst(
            taps_for(n++, chip, amplitudes.size(), spacing), expected, taps_in(spacing),
            filter.amplitude_taps, filter.timing_taps.data());
        decided.weighted_sum += soft_pulse{amplitude, timing_error} * weight;
    }
    track(decided, amplitudes.size(), variance);
}

void burst_reader::track(const decisions& decided, std::size_t bursts, double variance)
{
    // Soft decisions follow the noise in phase with them, so that part of the sum grows with the
    // number of bursts. What shows an error grows only with the weights.
    soft_pulse mean = decided.weighted_sum * static_cast<float>(1 / decided.weights);
    mean.amplitude.real(decided.weighted_sum.amplitude.real() / static_cast<float>(bursts));
    if (first_amplitude_ == 0)
        first_amplitude_ = mean.amplitude.real();
    if (mean.amplitude.real() >= first_amplitude_ / 2)
        intact_until_chip_ = end_chip_;
    if (!(decided.weights > 0.1 && mean.amplitude.real() > 0.05F))
        return;
    const double middle =
        static_cast<double>(2 * acquired_->rmarker_chip + first_chip_ + end_chip_) / 2;
    clock_.correct(filter_.main_filter().error_from(mean, variance / decided.weights, middle));
}

} // namespace gr::uwbphy::sync
