#include "phy/mms/packet_samples.h"

#include "core/units.h"

namespace gr::uwbphy::phy::mms {

std::int64_t margin_samples(const mms_mode& mode, double sample_rate_hz,
                            double start_uncertainty_chips)
{
    const std::int64_t chips = ceil_to_int(start_uncertainty_chips) +
                               (edge_symbols + 2) * mode.symbol.period_chips() + silence_chips;
    return ceil_to_int(static_cast<double>(chips) * sample_rate_hz / hrp::chip_rate_hz);
}

packet_samples::packet_samples(const mms_mode& mode, const packet_guess& guess,
                               std::int64_t oldest_sample)
    : mode_(&mode),
      guess_(guess),
      oldest_sample_(oldest_sample),
      margin_samples_(
          margin_samples(mode, guess.at.rates.sample_rate_hz, guess.start_uncertainty_chips)),
      next_slot_(-guess.earlier_slots)
{
}

std::int64_t packet_samples::sample_of(std::int64_t chip) const
{
    return guess_.at.time_of(static_cast<double>(chip)).whole;
}

bool packet_samples::collect(dsp::sample_window& stream)
{
    while (const std::optional<std::int64_t> first = first_needed_sample()) {
        const std::int64_t end =
            sample_of(next_slot_ * slot_chips + mode_->longest_fragment_chips()) + margin_samples_;
        if (!stream.covers(end))
            return false;
        if (*first < end)
            keep(stream, *first, end);
        ++next_slot_;
    }
    return true;
}

/// What stands out is the fragment itself, unless it does so in the silence at either end too.
void packet_samples::keep(dsp::sample_window& stream, std::int64_t first, std::int64_t end)
{
    const bool has_interference =
        (first > oldest_sample_ && stream.suppression_in(first, 1, {}).strongest) ||
        stream.suppression_in(end - 1, 1, {}).strongest;
    const dsp::own_level own{has_interference ? 0 : sync::frame_level::unlimited};
    dsp::suppression applied = stream.suppression_in(first, end - first, own);
    kept_.keep(first, stream.read_beside(first, end - first, own), std::move(applied));
}

void packet_samples::postpone(std::int64_t slots)
{
    guess_.at = guess_.at.later_by(static_cast<double>(slots * slot_chips));
    guess_.earlier_slots = 0;
    next_slot_ -= slots;
}

std::optional<std::int64_t> packet_samples::first_needed_sample() const
{
    if (next_slot_ >= mode_->slots())
        return std::nullopt;
    return std::max(sample_of(next_slot_ * slot_chips) - margin_samples_, oldest_sample_);
}

std::int64_t packet_samples::first_sample() const
{
    return sample_of(-(guess_.earlier_slots + (mode_->shr ? 1 : 0)) * slot_chips) - margin_samples_;
}

std::int64_t packet_samples::last_sample() const
{
    return sample_of((mode_->slots() - 1) * slot_chips + mode_->longest_fragment_chips());
}

double packet_samples::chips_into_fragment(sample_time instant) const
{
    const sample_time start = guess_.at.time_of(0);
    const double chips =
        (static_cast<double>(instant.whole - start.whole) + instant.fraction - start.fraction) /
        guess_.at.clock().samples_per_chip();
    const double middle = chips - static_cast<double>(mode_->longest_fragment_chips()) / 2;
    const std::int64_t slot =
        std::clamp<std::int64_t>(std::llround(middle / slot_chips), 0, mode_->slots() - 1);
    return chips - static_cast<double>(slot * slot_chips);
}

} // namespace gr::uwbphy::phy::mms
