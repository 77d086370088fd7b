#include "rx/advice.h"

#include "core/phy_names.h"

#include <fmt/core.h>

namespace gr::uwbphy {

namespace {

std::string advice_without_sfd_options(const receiver_counts& counts, const settings& options)
{
    if (options.text("phy") == "oqpsk" && counts.bad_frames == 0 && counts.preambles > 0)
        return "An O-QPSK preamble came, but no whole frame after it. The signal is too weak, or "
               "the recording ends too soon.";
    if (options.text("phy") == "oqpsk")
        return counts.bad_frames > 0 ? "Frames came, but none passed the FCS. Try another --fcs, "
                                       "or a stronger signal."
                                     : "No whole O-QPSK frame came. Check the sample rate and the "
                                       "radio's frequency, and "
                                       "raise --max-ppm if the radio is far off tune.";
    if (counts.invalid_sts > 0)
        return "The RSFs came, but no valid RIFs. Check --sts-key, --sts-iv, --sts-length, --rsf "
               "and --rif.";
    if (counts.cut_frames > 0)
        return "A packet began, but some of its RSFs were missing. Check --rsf and --msr, or "
               "record for longer.";
    return fmt::format("No MMS packet came. Check --code or --mmrs and --gap, --msr, --shr, and "
                       "the channel, whose carrier "
                       "must be exact. {}",
                       options.has("start-hint")
                           ? "Check the hints, or raise --start-doubt and --ppm-doubt."
                           : "A weak packet needs --start-hint and --ppm-hint.");
}

std::string advice_for_piconets(const receiver_counts& counts)
{
    if (counts.bad_frames > 0)
        return "Frames came, but none passed the FCS. The signal is too weak, or --codewords "
               "differ.";
    if (counts.cut_frames > 0)
        return "Headers came, but the signal ended before their frames did. Record for longer.";
    if (counts.sfds > 0)
        return "An SFD came, but its header had a bad HCS or a reserved value. The signal may be "
               "too weak.";
    if (counts.preambles > 0)
        return "A preamble came, but no SFD after it. Check --phy, or record for longer.";
    return "No preamble of this piconet came. Check --phy, --piconet, --band and the sample rate; "
           "if the samples are not centred on its carrier, give --centre. `uwbphy cca` names the "
           "piconets on the air.";
}

std::string advice_without_header(const settings& options)
{
    if (options.text("detector") == "energy")
        return "An SFD came, but no header after it. The energy detector needs more signal than "
               "the coherent one, and most at the high rates. Also check --phr and --prf.";
    if (options.text("sp") != "0" && options.text("sp") != "2")
        return "An SFD came, but no header where the STS should end. Check --sts-segments and "
               "--sts-length, and try --sp auto; then check --phr and --rate.";
    return fmt::format("An SFD came, but no header after it. Try --sp auto, in case an STS "
                       "comes first, or {}.",
                       options.text("phy") == "hprf"
                           ? "another --rate or --phr"
                           : "another --phr or --prf, --fast-phr or --phy hprf");
}

std::string advice_for_scan(const receiver_counts& counts)
{
    if (counts.good_frames > 0)
        return "";
    if (counts.bad_frames > 0)
        return "Frames came, but none passed an FCS of 16 or 32 bits. They may have none, or be "
               "too weak.";
    if (counts.preambles > 0)
        return "Preambles came, but no whole frame. The recording may end too soon or be too weak, "
               "or frames of one level may collide.";
    if (counts.foreign_looks > 0)
        return "A signal repeats like a preamble, but with no code that we know. Check the sample "
               "rate and "
               "the centre frequency, and raise --max-ppm if the radio is far off tune.";
    return "No preamble stands above the noise. Check the sample rate, the format and the centre "
           "frequency; "
           "for slow rates, rx with the right settings hears weaker frames than a scan.";
}

/// `code` is the option that names the preamble, with its value.
std::string advice_without_frames(const receiver_counts& counts, const settings& options,
                                  const std::string& code)
{
    if (options.text("phy") == "ook" && counts.cut_frames == 0)
        return counts.sfds > 0
                   ? "An SFD came, but no header after it. Try another --phr."
                   : fmt::format("No whole OOK preamble with {} came. Try another, or --psr 8 for "
                                 "short ones; check the sample rate and the radio's frequency.",
                                 code);
    if (counts.cut_frames > 0)
        return "Headers came, but the signal ended before their frames did. Record for longer, or "
               "check --phr, --rate and --sts-gap.";
    if (counts.sfds > 0)
        return advice_without_header(options);
    if (!counts.other_sfd.empty())
        return fmt::format("A preamble came, but with another SFD than --sfd {}. Try --sfd {}.",
                           options.text("sfd"), counts.other_sfd);
    if (counts.preambles > 0)
        return fmt::format(
            "A preamble came, but not --sfd {} after it. Try another --sfd: a "
            "DW1000 sends 0 or dw8, and 802.15.4z devices 2. Or the recording ends too soon.",
            options.text("sfd"));
    if (counts.saw_pulses)
        return fmt::format("Something is on the air, but it has no preamble with {}. Try another "
                           "code, --prf or --phy, and check the sample rate.",
                           code);
    return fmt::format("No preamble with {} stands above the noise. Check the sample rate, the "
                       "format and the radio's frequency; try another code, or --psr 16 for short "
                       "preambles and a larger --psr for weak ones.",
                       code);
}

} // namespace

std::string advice_for(const receiver_counts& counts, const settings& options)
{
    if (options.flag("blind"))
        return advice_for_scan(counts);
    const char* code_option =
        options.has("preamble-id") || options.text("phy") == "ook" ? "preamble-id" : "code";
    const std::string code = fmt::format("--{} {}", code_option, options.text(code_option));
    if (options.text("phy") == "mms" || options.text("phy") == "oqpsk")
        return counts.good_frames > counts.invalid_sts
                   ? ""
                   : advice_without_sfd_options(counts, options);
    if (is_piconet_phy(options.text("phy")))
        return counts.good_frames > 0 ? "" : advice_for_piconets(counts);
    if (counts.unread_tails > 0 && counts.headers == 0)
        return "More followed an STS, but no header could be read there, so the frame was taken "
               "for --sp 3. Check --sts-segments and --sts-length, and then --phr and --rate.";
    if (counts.invalid_sts > counts.valid_sts && counts.good_frames > 0)
        return "Most STS fields were not valid. Check --sts-key and --sts-iv, whether the counter "
               "moves (--sts-advance, --sts-step, --sts-window), and --sts-segments, --sts-length "
               "and --sts-gap. A high sts_score means that the key is right, but the STS was cut "
               "or its first path is not the preamble's.";
    if (counts.good_frames > 0)
        return "";
    // Among many frames with another code, one may get further by chance.
    constexpr std::int64_t foreign_looks_per_chance = 8;
    if (counts.foreign_looks > foreign_looks_per_chance * counts.preambles)
        return fmt::format("A signal repeats like a preamble, but it does not have {}. Try another "
                           "code: 9 to 12 are the usual ones at 64 MHz, 1 to 8 at 16 MHz, and 25 "
                           "to 32 for HPRF. If the radio is far off tune, raise --max-ppm.",
                           code);
    if (counts.bad_frames > 0)
        return fmt::format(
            "Frames came, but none passed --fcs {}. Try another --fcs (16, 32 or none). If they "
            "were many times corrected, the signal is too weak or another setting is wrong.",
            options.text("fcs"));
    return advice_without_frames(counts, options, code);
}

std::string advice_for_leaks()
{
    return "Frames came, but they leak in from another channel. Try --channels all, or check "
           "--centre and --swap-iq.";
}

std::string advice_for_tuning(const channel_plan& plan, double channel_width_hz,
                              double sample_rate_hz, bool is_real)
{
    constexpr double widths_for_more_channels = 2.5;
    if (is_real && plan.needs_tuner)
        return " The real samples were taken to hold the carrier. Behind a mixer, give its "
               "frequency as --centre; for an envelope, --detector energy alone.";
    if (plan.channels.size() > 1 || sample_rate_hz < widths_for_more_channels * channel_width_hz)
        return "";
    if (is_real)
        return " The real samples were taken for an envelope; if they hold the carrier, give "
               "--centre 0.";
    return plan.centre_hz
               ? " The samples have room for other channels: try --channels all."
               : " If the signal is not at the samples' centre, give --centre or --offset.";
}

} // namespace gr::uwbphy
