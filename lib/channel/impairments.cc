#include "channel/impairments.h"

#include "core/units.h"

namespace gr::uwbphy::channel {

double impairments::noise_variance() const
{
    return ep_n0_db ? pulse_energy / power_from_db(*ep_n0_db) : 0;
}

double impairments::unit_inr_amplitude() const
{
    return std::sqrt(noise_variance() * inr_band_hz / sample_rate_hz);
}

std::uint64_t impairments::seed_of(draw_stream kind) const { return random_source{seed, kind}(); }

} // namespace gr::uwbphy::channel
