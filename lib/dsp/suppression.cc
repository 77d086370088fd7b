#include "dsp/suppression.h"

#include "core/units.h"

#include <algorithm>

namespace gr::uwbphy::dsp {

void keep_stronger(std::optional<interferer>& strongest, const std::optional<interferer>& other)
{
    if (other && (!strongest || other->power > strongest->power))
        strongest = other;
}

float suppression::gain_at(double hz) const
{
    if (!is_active() || 2 * std::abs(hz) > bin_hz * static_cast<double>(gains.size()))
        return 1;
    // An FFT's window spreads each gain over its neighbours, much as a straight line does.
    const std::int64_t below = floor_to_int(hz / bin_hz);
    const std::size_t mask = gains.size() - 1;
    return std::lerp(gains[below & mask], gains[(below + 1) & mask],
                     static_cast<float>(hz / bin_hz - static_cast<double>(below)));
}

double suppression::open_share(double band_hz) const
{
    if (!is_active())
        return 1;
    constexpr double passed_share = 0.8; // of the sampled band, behind a radio's filter
    const std::int64_t reach = floor_to_int(
        std::min(band_hz / bin_hz, passed_share * static_cast<double>(gains.size())) / 2);
    double sum = 0;
    double squares = 0;
    for (std::int64_t bin = -reach; bin <= reach; ++bin) {
        const double power = square(gains[bin & (gains.size() - 1)]);
        sum += power;
        squares += square(power);
    }
    return squares > 0 ? square(sum) / squares / static_cast<double>(2 * reach + 1) : 0;
}

bool suppression::resembles(const suppression& other) const
{
    if (!is_active() && !other.is_active())
        return true;
    constexpr double pulse_band_hz = 500e6; // every wideband pulse fills at least this
    constexpr double most_error = 0.02;     // that costs a matched filter 0.09 dB
    const double step_hz = std::max(bin_hz, other.bin_hz);
    const std::int64_t reach = floor_to_int(pulse_band_hz / 2 / step_hz);
    double error = 0;
    double energy = 0;
    for (std::int64_t bin = -reach; bin <= reach; ++bin) {
        const double hz = static_cast<double>(bin) * step_hz;
        error += square(gain_at(hz) - other.gain_at(hz));
        energy += square(gain_at(hz));
    }
    return error < most_error * energy;
}

void suppression::mix_in(const suppression& other, double share)
{
    keep_stronger(strongest, other.strongest);
    if (!is_active() && other.is_active()) {
        gains.assign(other.gains.size(), 1);
        bin_hz = other.bin_hz;
    }
    for (std::size_t bin = 0; bin < gains.size(); ++bin)
        gains[bin] +=
            static_cast<float>(share) * ((other.is_active() ? other.gains[bin] : 1) - gains[bin]);
    floor_power = std::max(floor_power, other.floor_power);
}

void suppression::close_where_changed_by(const suppression& other)
{
    if (!is_active() && other.is_active()) {
        gains.assign(other.gains.size(), 1);
        bin_hz = other.bin_hz;
    }
    constexpr float most_change = 0.2F; // noise alone seldom makes the whitener change more
    for (std::size_t bin = 0; bin < other.gains.size(); ++bin)
        gains[bin] = std::abs(other.gains[bin] - 1) < most_change ? gains[bin] : 0;
}

suppression suppression::mirrored() const
{
    suppression flipped = *this;
    if (is_active())
        std::reverse(flipped.gains.begin() + 1, flipped.gains.end());
    return flipped;
}

} // namespace gr::uwbphy::dsp
