#include "phy/blind_receivers.h"

#include "phy/air_format.h"
#include "phy/blind/fragment_joiner.h"
#include "phy/blind/repeat_finder.h"
#include "phy/blind/spotters.h"
#include "phy/frame_options.h"
#include "phy/hrp/tables.h"
#include "phy/sample_rates.h"
#include <gnuradio/uwbphy/core/error.h>

#include <algorithm>

namespace gr::uwbphy::phy::blind {

settings leading_options(const settings& options, double sample_rate_hz)
{
    if (options.text("detector") == "energy")
        throw input_error("a scan needs the pulses' signs; leave --detector energy out");
    const bool is_narrow = is_too_slow(sample_rate_hz, hrp::lowest_sample_rate_hz);
    const std::string usual = is_narrow ? "oqpsk" : "bpm";
    return without_frame_options(options).with("phy",
                                               options.has("phy") ? options.text("phy") : usual);
}

std::vector<std::unique_ptr<stream_receiver>> make_receivers(const reception& given,
                                                             overlap_handler with_overlaps)
{
    const bool is_narrow =
        leading_options(given.options, given.sample_rate_hz).text("phy") == "oqpsk";
    const auto is_wanted = [&](std::initializer_list<std::string_view> names) {
        return given.options.has("phy")
                   ? std::count(names.begin(), names.end(), given.options.text("phy")) > 0
                   : !is_narrow || *names.begin() == "oqpsk";
    };
    std::vector<std::unique_ptr<stream_receiver>> receivers;
    const auto add = [&](std::unique_ptr<spotter> lookout) {
        if (lookout)
            receivers.push_back(make_trial_receiver(std::move(lookout), given));
    };
    if (is_wanted({"bpm", "hprf", "mms"})) {
        const auto make = [](const reception& own) -> std::unique_ptr<stream_receiver> {
            return make_preamble_receiver(make_repeat_finder(own), own);
        };
        receivers.push_back(make_fragment_joiner(with_overlaps(make, given), given));
    }
    if (is_wanted({"ook"}))
        add(make_ook_spotter(given));
    if (is_wanted({"dsuwb", "mbok"}))
        add(make_piconet_spotter(given));
    if (is_wanted({"oqpsk"}))
        add(make_narrowband_spotter(given, is_narrow));
    return receivers;
}

} // namespace gr::uwbphy::phy::blind
