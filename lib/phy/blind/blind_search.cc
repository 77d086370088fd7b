#include "phy/blind_search.h"

#include "phy/air_format.h"
#include "phy/blind/repeat_finder.h"
#include "phy/blind/scan_detectors.h"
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

namespace {

bool is_narrow_stream(const reception& given)
{
    return leading_options(given.options, given.sample_rate_hz).text("phy") == "oqpsk";
}

bool is_wanted(const reception& given, std::initializer_list<std::string_view> names)
{
    return given.options.has("phy")
               ? std::count(names.begin(), names.end(), given.options.text("phy")) > 0
               : !is_narrow_stream(given) || *names.begin() == "oqpsk";
}

} // namespace

std::unique_ptr<frame_detector> make_repeat_detector(const reception& given)
{
    return is_wanted(given, {"bpm", "hprf", "mms"}) ? make_repeat_finder(given) : nullptr;
}

std::vector<std::unique_ptr<scan_detector>> make_scan_detectors(const reception& given)
{
    std::vector<std::unique_ptr<scan_detector>> scan_detectors;
    if (is_wanted(given, {"ook"}))
        scan_detectors.push_back(make_ook_scan_detector(given));
    if (is_wanted(given, {"dsuwb", "mbok"}))
        scan_detectors.push_back(make_piconet_scan_detector(given));
    if (is_wanted(given, {"oqpsk"}))
        scan_detectors.push_back(make_narrowband_scan_detector(given, is_narrow_stream(given)));
    std::erase(scan_detectors, nullptr);
    return scan_detectors;
}

} // namespace gr::uwbphy::phy::blind
