#include "rx/advice.h"

#include "phy/descriptor.h"

#include <fmt/core.h>

namespace gr::uwbphy {
namespace {

std::string advice_for_scan(const receiver_counts& counts)
{
    if (counts.good_frames > 0)
        return "";
    if (counts.bad_frames > 0)
        return "Frames were found, but none passed an FCS of 16 or 32 bits. They may have none, or "
               "be too weak.";
    if (counts.preambles > 0)
        return "Preambles were found, but no whole frame. The recording may end too soon or be too "
               "weak, or frames of similar power may have collided.";
    if (counts.foreign_looks > 0)
        return "A signal repeats like a preamble, but with no code that we know. Check the sample "
               "rate and the centre frequency, and raise --max-ppm if the radio is far off tune.";
    return "No preamble stands above the noise. Check the sample rate, the format and the centre "
           "frequency; at low data rates, rx with the right settings finds weaker frames than scan "
           "does.";
}

std::string advice_for_settings(const receiver_counts& counts, const settings& options)
{
    return options->blind() ? advice_for_scan(counts)
                            : phy::descriptor_of(options).advice(counts, options);
}

/// A narrow signal repeats with any period, so some looks take it for a preamble on another code.
receiver_counts without_false_repeats(receiver_counts counts,
                                      std::span<const interference_source> sources)
{
    constexpr double repeats_per_look = 0.1; // a scan of a strong hopper measured 0.03
    double looks = 0;
    for (const auto& [carrier_khz, count] : counts.interference.looks)
        looks += static_cast<double>(count);
    double narrow_share = 0;
    for (const interference_source& source : sources)
        narrow_share += source.width_hz == 0 ? source.time_share : 0;
    if (static_cast<double>(counts.foreign_looks) <= repeats_per_look * narrow_share * looks)
        counts.foreign_looks = 0;
    return counts;
}

} // namespace

std::string advice_for(const receiver_counts& counts, const settings& options, stream_centre centre)
{
    std::vector<interference_source> sources = counts.interference.sources();
    // Most radios have spurs under the noise, and those explain nothing.
    std::erase_if(sources, [](const interference_source& source) { return source.level_db < 0; });
    if (counts.good_frames > 0 || sources.empty())
        return advice_for_settings(counts, options);

    std::string on_interference =
        fmt::format("Interference ({}) may hide the frames. Try a stronger signal or another "
                    "channel, and less gain if the samples clip.",
                    name_interference(sources, centre));
    const receiver_counts evidence = without_false_repeats(counts, sources);
    const std::string on_settings = advice_for_settings(evidence, options);
    receiver_counts nothing_found;
    nothing_found.saw_pulses = counts.saw_pulses;
    if (on_settings == advice_for_settings(nothing_found, options))
        return on_interference;
    const bool met_other_settings = !counts.other_sfd.empty() || counts.preambles == 0;
    return met_other_settings ? on_settings + ' ' + on_interference
                              : on_interference + ' ' + on_settings;
}

std::string advice_for_leaks()
{
    return "Frames were found, but they leak in from another channel. Try --channels all, or check "
           "--centre and --swap-iq.";
}

std::string advice_for_tuning(const channel_plan& plan, double channel_width_hz,
                              double sample_rate_hz, bool is_real)
{
    constexpr double widths_for_more_channels = 2.5;
    if (is_real && plan.needs_tuner)
        return " The real samples were taken to hold the carrier itself. If they come from a "
               "mixer, give its frequency as --centre. If they are an envelope, give --detector "
               "energy alone.";
    if (plan.channels.size() > 1 || sample_rate_hz < widths_for_more_channels * channel_width_hz)
        return "";
    if (is_real)
        return " The real samples were taken for an envelope; if they hold the carrier, give "
               "--centre 0.";
    return plan.centre_hz
               ? " The sampled band has room for other channels: try --channels all."
               : " If the signal is not at the samples' centre, give --centre or --offset.";
}

} // namespace gr::uwbphy
