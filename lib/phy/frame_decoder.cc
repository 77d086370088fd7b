#include "phy/frame_decoder.h"

#include "core/units.h"

#include <algorithm>

namespace gr::uwbphy::phy {

bool is_more_than_silence(std::span<const std::uint8_t> psdu, coding::fcs_kind fcs)
{
    // Silence decodes to zeros, which pass the CRC-16.
    return coding::check_fcs(psdu, fcs) == true &&
           std::any_of(psdu.begin(), psdu.end(), [](auto octet) { return octet != 0; });
}

frame_report measured_report(const sync::acquisition& acquired, const sync::sender_clock& clock,
                             const sync::frame_sampler& sampler,
                             std::span<const planned_field> fields)
{
    const sync::channel_estimate& channel = acquired.channel;
    const auto arrival_of = [&](std::int64_t chip) {
        return clock.anchored_time_of(static_cast<double>(chip) + acquired.first_path_chips);
    };
    frame_report report;
    report.rmarker = arrival_of(acquired.rmarker_chip);
    report.sample_rate_hz = sampler.nominal_rates().sample_rate_hz;
    report.ep_n0_db = db_from_power(channel.filter.pulse_energy / channel.noise_density);
    report.level_dbfs = db_from_power(channel.filter.pulse_energy * channel.pulses_per_tap);
    report.cfo_hz = clock.cfo_hz();
    report.clock_ppm = clock.ppm();
    report.fields = {{"SYNC", arrival_of(acquired.sync_chip), arrival_of(acquired.sfd_chip)},
                     {"SFD", arrival_of(acquired.sfd_chip), report.rmarker}};
    for (const planned_field& field : fields)
        report.fields.push_back({field.name, arrival_of(acquired.rmarker_chip + field.first_chip),
                                 arrival_of(acquired.rmarker_chip + field.end_chip)});
    report.response = {channel.response, sampler.tap_rate_hz(),
                       static_cast<double>(channel.zero_tap) +
                           acquired.first_path_chips * sampler.taps_per_chip()};
    return report;
}

} // namespace gr::uwbphy::phy
