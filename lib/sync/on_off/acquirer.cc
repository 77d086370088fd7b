#include "sync/on_off/acquirer.h"

#include "core/units.h"

namespace gr::uwbphy::sync {

namespace {

/// About half of the slots are full on average, and all of them may be for a while.
double densest_power(const on_off_channel& channel)
{
    return 2 * channel.pulse_energy * channel.estimate.pulses_per_tap;
}

} // namespace

sample_time on_off_acquisition::arrival_of(std::int64_t chip, double ppm) const
{
    return anchor +
           (static_cast<double>(chip) - anchor_chip) * samples_per_chip / (1 + ppm * per_ppm);
}

on_off_acquirer::on_off_acquirer(frame_sampler& sampler, const on_off_preamble& wanted,
                                 const on_off_search& search, const toa_estimator_factory& make_toa)
    : sampler_(sampler),
      wanted_(wanted),
      initial_symbols_(search.dwell_symbols()),
      back_symbols_(std::max(search.stride_symbols() + search.dwell_symbols() + 2,
                             wanted.is_sparse() ? 32 : 4 * search.dwell_symbols())),
      spare_symbols_(wanted.is_sparse() ? 1 : 4),
      ppm_deviation_(search.ppm_step()),
      estimator_(sampler, wanted),
      toa_(make_toa(*wanted.pulse, sampler))
{
}

std::int64_t on_off_acquirer::look_back_samples() const
{
    const std::int64_t symbols = back_symbols_ + sfd_symbols() + 2 * spare_symbols_ + 2;
    return ceil_to_int(
        sampler_.nominal_rates().samples_in(static_cast<double>(symbols * wanted_.period_chips())));
}

void on_off_acquirer::begin(const on_off_detection& found)
{
    clock_.emplace(
        sampler_.nominal_rates(), found.first_symbol,
        carrier_timing_tracker::prior{found.middle_chip, 0, 0, found.ppm, ppm_deviation_});
    channel_.reset();
    field_ = sync_field{initial_symbols_};
}

std::int64_t on_off_acquirer::place() const
{
    return sampler_.first_sample_for(*clock_, channel_ ? field_.end() * wanted_.period_chips() : 0);
}

bool on_off_acquirer::covers(std::int64_t end_symbol) const
{
    return sampler_.covers(*clock_, end_symbol * wanted_.period_chips() + estimator_.reach_chips());
}

float on_off_acquirer::track(std::int64_t symbol)
{
    const on_off_estimator::symbol_reading seen = estimator_.measure(*clock_, symbol, *channel_);
    // An earlier symbol under a burst is erased, as in preamble_tracker. The limits are chosen.
    if (symbol < 0 && seen.stray_power > 8 * channel_->off_variance + 0.1F)
        return 0;
    constexpr float least_amplitude = 0.4F; // chosen: about halfway to a SYNC symbol
    if (seen.amplitude > least_amplitude)
        clock_->correct_delay((static_cast<double>(symbol) + 0.5) *
                                  static_cast<double>(wanted_.period_chips()),
                              seen.timing_error, seen.timing_variance);
    return seen.amplitude;
}

bool on_off_acquirer::start_tracking()
{
    sampler_.spare_frame(*clock_, 0, initial_symbols_ * wanted_.period_chips(), [&] {
        const std::optional<on_off_channel> plain =
            estimator_.estimate(*clock_, 0, initial_symbols_);
        return plain ? densest_power(*plain) : 0;
    });
    channel_ = estimator_.estimate(*clock_, 0, initial_symbols_);
    if (!channel_)
        return false;
    clock_->level.power = std::max(clock_->level.power, densest_power(*channel_));
    if (!wanted_.from_power) {
        clock_->level.pulse_energy = std::max(
            channel_->pulse_energy, clock_->level.power / (2 * channel_->estimate.pulses_per_tap));
        clock_->level.noise_power = channel_->estimate.noise_density;
    }
    while (field_.next_symbol() < initial_symbols_)
        field_.push_back(track(field_.next_symbol()));
    while (field_.first_symbol() > 0 ||
           (!field_.has_start(channel_->symbol_variance) && field_.first_symbol() > -back_symbols_))
        field_.push_front(track(field_.first_symbol() - 1));
    return true;
}

std::optional<on_off_acquirer::outcome> on_off_acquirer::advance()
{
    if (!channel_) {
        if (!covers(initial_symbols_ + 1))
            return std::nullopt;
        if (!start_tracking())
            return outcome{acquisition_verdict::false_alarm};
    }
    const std::int64_t longest_symbols = wanted_.is_sparse() ? 600 : 5000;
    while (field_.next_symbol() < longest_symbols &&
           !field_.has_ended(channel_->symbol_variance, sfd_symbols() + spare_symbols_)) {
        if (!covers(field_.next_symbol() + 1))
            return std::nullopt;
        field_.push_back(track(field_.next_symbol()));
    }
    return conclude();
}

on_off_acquirer::outcome on_off_acquirer::conclude()
{
    using enum acquisition_verdict;
    constexpr double least_nats = 8; // noise reaches an LLR of t with a chance below e⁻ᵗ
    const double variance = channel_->symbol_variance;
    if (!(field_.evidence() > std::max(least_nats * variance, wanted_.is_sparse() ? 1.0 : 4.0)))
        return {false_alarm};
    const sfd_match match = field_.sfd(wanted_, variance, sfd_symbols() + 2 * spare_symbols_);
    if (match.sfd != &wanted_.sfd)
        return {no_sfd, match.sfd != nullptr ? match.sfd->name : ""};

    const std::int64_t sfd_symbol = match.first_symbol;
    const std::int64_t count =
        std::min(sfd_symbol - field_.start(), wanted_.is_sparse() ? 32 : back_symbols_);
    std::optional<on_off_channel> channel =
        count < 2 ? std::nullopt : estimator_.estimate(*clock_, sfd_symbol - count, count);
    constexpr double least_code_fit = 0.6; // chosen: another Gold sequence comes to 0.4
    if (!channel || !(channel->code_fit > least_code_fit))
        return {channel ? other_code : no_sfd};

    const std::int64_t period = wanted_.period_chips();
    channel_estimate restored = sampler_.notches().restored(channel->estimate);
    restored.distortion_share = sampler_.distortion_in(restored, *clock_, sfd_symbol * period);
    const first_path path = toa_->find(restored, {});
    clock_->level.strongest = restored.suppressed.strongest;
    const double anchor_chip = static_cast<double>((2 * sfd_symbol - count) * period) / 2;
    return {acquired,
            {},
            on_off_acquisition{
                *clock_, std::move(*channel), std::move(restored), field_.start() * period,
                sfd_symbol * period, (sfd_symbol + sfd_symbols()) * period,
                sfd_symbol - field_.start(), path, anchor_chip,
                clock_->time_of(anchor_chip + path.tap / sampler_.taps_per_chip()),
                sampler_.nominal_rates().samples_in(1), estimator_.estimated_slots()}};
}

} // namespace gr::uwbphy::sync
