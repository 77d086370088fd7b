#include "phy/hrp/hprf_reader.h"

#include "core/units.h"
#include "dsp/vector_ops.h"

namespace gr::uwbphy::phy::hrp {

hprf_reader::hprf_reader(const hprf_mode& mode, sync::burst_reader start, std::int64_t first_chip)
    : mode_(mode), reader_(std::move(start)), first_chip_(first_chip), chip_(first_chip)
{
    if (!mode.is_dynamic)
        begin_header(mode.rate);
}

void hprf_reader::begin_header(const hprf_rate& rate)
{
    framing_.emplace(rate, mode_.is_dynamic);
    soft_.clear();
    nats_.clear();
    // Lone pulses fill a grid of two chips. Longer bursts than these despread their echoes away.
    constexpr int longest_equalised_pulses = 4;
    if (rate.burst.pulses == 1)
        reader_.use_equaliser(sync::pulse_grid{2, 1});
    else if (rate.burst.pulses <= longest_equalised_pulses)
        reader_.use_equaliser(sync::pulse_grid{1, 0.5});
}

std::optional<double> hprf_reader::weigh_header()
{
    // One of the standard header's 2²¹ paths through noise passes with at most 2²¹ Q(6.1) = 1e-3.
    // PHR1 is short, and a CRC follows it, so its test is chosen to be easy.
    constexpr double least_header_deviations = 6.1;
    constexpr double least_phr1_deviations = 2;
    if (!framing_) {
        if (!demodulate(phr1_bursts, phr1_burst))
            return std::nullopt;
        const decoded_phr1 first = decode_phr1(soft_);
        if (!first.rate || !is_consistent_with(first.bits, phr1_burst, least_phr1_deviations))
            return 0;
        chip_ += phr1_gap_chips;
        begin_header(*first.rate);
    }
    const burst_shape shape = framing_->rate().burst;
    if (!header_) {
        if (!demodulate(framing_->header_bursts(), shape))
            return std::nullopt;
        auto decoded = framing_->decode_header(soft_, mode_.names_gap());
        if (!decoded || (!mode_.is_dynamic &&
                         !is_consistent_with(decoded->burst_bits, shape, least_header_deviations)))
            return 0;
        header_ = std::move(decoded);
        header_end_chip_ = chip_;
        presence_.restart();
    }
    constexpr double least_fit = 0.01;
    return std::clamp(mean_along(header_->burst_bits), least_fit, 1.0) *
           fit_after(header_->corrected_bits);
}

std::optional<data_field> hprf_reader::read_psdu()
{
    if (!demodulate(framing_->bursts(header_->header.psdu_octets), framing_->rate().burst))
        return std::nullopt;
    return presence_.lost() ? data_field{frame_decoder::verdict::cut_short} : whole_field();
}

bool hprf_reader::demodulate(std::size_t total, burst_shape shape)
{
    constexpr std::int64_t stretch_period_chips = 2048;
    while (soft_.size() < total && !(header_ && presence_.lost())) {
        const std::int64_t bursts = std::min(stretch_period_chips / shape.period_chips(),
                                             static_cast<std::int64_t>(total - soft_.size()));
        if (!reader_.begin_stretch(chip_, chip_ + bursts * shape.period_chips()))
            return false;
        demodulate_stretch(bursts, shape);
    }
    return true;
}

void hprf_reader::demodulate_stretch(std::size_t bursts, burst_shape shape)
{
    // Chosen: neighbouring pulses disturb the timing of each this much, however weak the noise is.
    constexpr double neighbour_variance = 0.1;
    const double noise = reader_.filter().amplitude_variance(shape.pulses);
    const double variance = noise + neighbour_variance / shape.pulses;
    sync::burst_reader::decisions decided;
    double power = 0;
    signs_.resize(shape.pulses);
    for (std::size_t n = 0; n < bursts; ++n, chip_ += shape.period_chips()) {
        mode_.common.scrambler.write_signs(pulses_, signs_);
        pulses_ += shape.pulses;
        const sync::soft_pulse burst = reader_.read(chip_, signs_, shape.spacing_chips);
        soft_.push_back(burst.amplitude.real());
        nats_.push_back(soft_.back() * static_cast<float>(4 / noise));
        power += square(soft_.back());
        decided.add(burst, sync::expected_sign(soft_.back(), variance));
    }
    reader_.track(decided, bursts, variance);

    // Chosen: noise alone has no excess, and the weakest signal that decodes about 0.8 a burst.
    constexpr double least_variance = 1e-3;
    constexpr double most_excess = 2;
    constexpr double bias = 0.3;
    const auto count = static_cast<double>(bursts);
    const double excess = 2 * power / (count * (noise + least_variance)) - 1;
    presence_.add(count * (std::min(excess, most_excess) - bias));
}

double hprf_reader::mean_along(bit_span bits) const
{
    double sum = 0;
    for (std::size_t n = 0; n < bits.size(); ++n)
        sum += bits[n] == 0 ? soft_[n] : -soft_[n];
    return sum / static_cast<double>(bits.size());
}

bool hprf_reader::is_consistent_with(bit_span bits, burst_shape shape,
                                     double least_deviations) const
{
    constexpr double least_amplitude = 0.35; // chosen: an STS correlates to about 0.2

    const auto count = static_cast<double>(bits.size());
    const double deviation =
        std::sqrt(reader_.filter().amplitude_variance(shape.pulses) / (2 * count));

    // A weaker field must be even instead: the best path through an STS has half of its power.
    constexpr double least_explained_share = 0.8;
    constexpr double weakest_amplitude = 0.15; // as BPM's
    const double mean = mean_along(bits);
    const std::span amplitudes = std::span{soft_}.first(bits.size());
    return mean > least_deviations * deviation &&
           (mean > least_amplitude ||
            (mean > weakest_amplitude && mean > 2 * deviation * std::sqrt(count) &&
             count * square(mean) >
                 least_explained_share * (dsp::correlate(amplitudes.data(), amplitudes) -
                                          count * square(deviation) * count)));
}

decoded_psdu hprf_reader::decode() const
{
    return framing_->decode_psdu(header_->bits, header_->header.psdu_octets, nats_);
}

data_field hprf_reader::whole_field() const
{
    const hprf_header& header = header_->header;
    return {frame_decoder::verdict::decoded,
            header_->corrected_bits,
            presence_.missing(),
            header_end_chip_,
            chip_,
            header.gap_index,
            mode_.describe(framing_->rate(), header)};
}

} // namespace gr::uwbphy::phy::hrp
