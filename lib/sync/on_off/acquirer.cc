#include "sync/on_off/acquirer.h"

#include "core/units.h"
#include "dsp/vector_ops.h"
#include "sync/sfd_search.h"

namespace gr::uwbphy::sync {
namespace {

/// The earliest peak of a response in power that stands above the noise and the pulse's side lobes.
first_path first_path_in_power(const channel_estimate& channel, const frame_sampler& sampler)
{
    constexpr double least_deviations_of_a_path = 5;
    // At a sample a chip the power aliases, and rings like a sinc, whose second lobe is 0.13.
    const sender_clock::rates& rates = sampler.nominal_rates();
    const double dynamic_range = rates.sample_rate_hz < 1.5 * rates.chip_rate_hz ? 0.16 : 0.1;
    const int taps_per_chip = sampler.taps_per_chip();
    constexpr double fine_taps = 0.25;
    const std::span<const sample> response = channel.response;
    const std::int64_t from =
        std::max<std::int64_t>(channel.zero_tap + channel.filter.first_tap, 1);
    const float top = std::max_element(&response[from], response.data() + channel.end_tap(),
                                       [](sample left, sample right) {
                                           return std::norm(left) < std::norm(right);
                                       })
                          ->real();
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
        std::min(square(peak * top) / channel.filter.pulse_energy * 0.7 * taps_per_chip, 1.0);
    return {tap - static_cast<double>(channel.zero_tap), std::hypot(noise / peak, 0.05),
            std::sqrt(share), peak < least_free_share};
}

} // namespace

sample_time on_off_acquisition::arrival_of(std::int64_t chip, double ppm) const
{
    return anchor +
           (static_cast<double>(chip) - anchor_chip) * samples_per_chip / (1 + ppm * per_ppm);
}

on_off_acquirer::on_off_acquirer(frame_sampler& sampler, const on_off_preamble& wanted,
                                 const on_off_search& search)
    : sampler_(sampler),
      wanted_(wanted),
      seed_symbols_(search.look_symbols()),
      back_symbols_(std::max(search.stride_symbols() + search.look_symbols() + 2,
                             wanted.is_sparse() ? 32 : 4 * search.look_symbols())),
      spare_symbols_(wanted.is_sparse() ? 1 : 4),
      ppm_deviation_(search.ppm_step()),
      estimator_(sampler, wanted),
      path_finder_(*wanted.pulse, sampler)
{
}

std::int64_t on_off_acquirer::look_back_samples() const
{
    const sender_clock::rates& rates = sampler_.nominal_rates();
    const std::int64_t symbols = back_symbols_ + sfd_symbols() + 2 * spare_symbols_ + 2;
    return ceil_to_int(static_cast<double>(symbols * wanted_.period_chips()) *
                       rates.sample_rate_hz / rates.chip_rate_hz);
}

void on_off_acquirer::begin(const on_off_detection& found)
{
    clock_.emplace(sampler_.nominal_rates(), found.first_symbol,
                   sender_clock::guess{found.middle_chip, 0, 0, found.ppm, ppm_deviation_});
    channel_.reset();
    amplitudes_.clear();
    first_symbol_ = 0;
    start_ = end_ = {seed_symbols_ / 2};
}

std::int64_t on_off_acquirer::place() const
{
    return sampler_.first_sample_for(*clock_, channel_ ? end_.symbol * wanted_.period_chips() : 0);
}

bool on_off_acquirer::covers(std::int64_t end_symbol) const
{
    return sampler_.covers(*clock_, end_symbol * wanted_.period_chips() + estimator_.reach_chips());
}

float on_off_acquirer::take(std::int64_t symbol)
{
    const on_off_estimator::symbol_reading seen = estimator_.measure(*clock_, symbol, *channel_);
    constexpr float least_amplitude = 0.4F;
    if (seen.amplitude > least_amplitude)
        clock_->correct_delay((static_cast<double>(symbol) + 0.5) *
                                  static_cast<double>(wanted_.period_chips()),
                              seen.lateness, seen.lateness_variance);
    return seen.amplitude;
}

bool on_off_acquirer::start_walk()
{
    channel_ = estimator_.learn(*clock_, 0, seed_symbols_);
    if (!channel_)
        return false;
    const std::int64_t middle = seed_symbols_ / 2;
    for (first_symbol_ = middle; next_symbol() < seed_symbols_;) {
        amplitudes_.push_back(take(next_symbol()));
        end_.note(amplitudes_.back(), next_symbol());
    }
    while (first_symbol_ > 0 ||
           (!start_.is_certain(channel_->symbol_variance) && first_symbol_ > -back_symbols_)) {
        amplitudes_.push_front(take(--first_symbol_));
        start_.note(amplitudes_.front(), first_symbol_);
    }
    return true;
}

std::optional<on_off_acquirer::outcome> on_off_acquirer::advance()
{
    if (!channel_) {
        if (!covers(seed_symbols_ + 1))
            return std::nullopt;
        if (!start_walk())
            return outcome{acquirer::verdict::false_alarm};
    }
    const std::int64_t longest_symbols = wanted_.is_sparse() ? 600 : 5000;
    while (next_symbol() < longest_symbols &&
           !(end_.is_certain(channel_->symbol_variance) &&
             next_symbol() >= end_.symbol + sfd_symbols() + spare_symbols_)) {
        if (!covers(next_symbol() + 1))
            return std::nullopt;
        amplitudes_.push_back(take(next_symbol()));
        end_.note(amplitudes_.back(), next_symbol());
    }
    return conclude();
}

/// The seed always agrees with what was learnt from it, so it does not count.
bool on_off_acquirer::is_confirmed() const
{
    constexpr double least_nats = 8;
    double score = 0;
    for (std::int64_t symbol = start_.symbol; symbol < end_.symbol; ++symbol)
        if (symbol < 0 || symbol >= seed_symbols_)
            score += 2.0 * std::min(amplitudes_[symbol - first_symbol_], 2.0F) - 1;
    return score >
           std::max(least_nats * channel_->symbol_variance, wanted_.is_sparse() ? 1.0 : 4.0);
}

first_path on_off_acquirer::first_path_of(const on_off_channel& channel) const
{
    return wanted_.from_power ? first_path_in_power(channel.estimate, sampler_)
                              : path_finder_.find(channel.estimate);
}

on_off_acquirer::outcome on_off_acquirer::conclude()
{
    using enum acquisition_verdict;
    if (!is_confirmed())
        return {false_alarm};
    const std::int64_t from =
        std::max(start_.symbol, end_.symbol - sfd_symbols() - 2 * spare_symbols_);
    const std::vector<float> amplitudes(amplitudes_.begin() + (from - first_symbol_),
                                        amplitudes_.end());
    const sfd_match match = find_sfd(wanted_, amplitudes, channel_->symbol_variance);
    if (match.sfd != &wanted_.sfd)
        return {no_sfd, match.sfd != nullptr ? match.sfd->name : ""};

    const std::int64_t sfd_symbol = from + match.first_symbol;
    const std::int64_t count =
        std::min(sfd_symbol - start_.symbol, wanted_.is_sparse() ? 32 : back_symbols_);
    std::optional<on_off_channel> channel =
        count < 2 ? std::nullopt : estimator_.learn(*clock_, sfd_symbol - count, count);
    constexpr double least_code_fit = 0.6;
    if (!channel || !(channel->code_fit > least_code_fit))
        return {channel ? other_code : no_sfd};

    const std::int64_t period = wanted_.period_chips();
    const first_path path = first_path_of(*channel);
    const double anchor_chip = static_cast<double>((2 * sfd_symbol - count) * period) / 2;
    const sender_clock::rates& rates = sampler_.nominal_rates();
    return {acquired,
            {},
            on_off_acquisition{
                *clock_, std::move(*channel), start_.symbol * period, sfd_symbol * period,
                (sfd_symbol + sfd_symbols()) * period, sfd_symbol - start_.symbol, path,
                anchor_chip, clock_->time_of(anchor_chip + path.tap / sampler_.taps_per_chip()),
                rates.sample_rate_hz / rates.chip_rate_hz, estimator_.learnt_slots()}};
}

} // namespace gr::uwbphy::sync
