#include "engine/advice.h"

#include <fmt/core.h>

namespace gr::uwbphy {

std::string advice_for(const receiver_counts& counts, const settings& options)
{
    const char* code_option = options.has("preamble-id") ? "preamble-id" : "code";
    const std::string code = fmt::format("--{} {}", code_option, options.text(code_option));
    if (counts.good_frames > 0)
        return "";
    if (counts.bad_frames > 0)
        return fmt::format(
            "Frames came, but none passed --fcs {}. Try another --fcs (16, 32 or none). If they "
            "were many times corrected, the signal is too weak or --phr or --prf is wrong.",
            options.text("fcs"));
    if (counts.cut_frames > 0)
        return "Headers came, but the signal ended before their frames did. Record for longer, or "
               "check --phr and --prf.";
    if (counts.sfds > 0)
        return "An SFD came, but no header after it. Try --phr extended or standard, --fast-phr, "
               "or "
               "another --prf. Frames with an STS before the header cannot be read.";
    if (!counts.other_sfd.empty())
        return fmt::format("A preamble came, but with another SFD than --sfd {}. Try --sfd {}.",
                           options.text("sfd"), counts.other_sfd);
    if (counts.preambles > 0)
        return fmt::format("A preamble came, but not --sfd {} after it. Try another --sfd: a "
                           "DW1000 sends 0 or dw8, and 802.15.4z devices 2.",
                           options.text("sfd"));
    if (counts.foreign_looks > 0)
        return fmt::format("A signal repeats like a preamble, but it does not have {}. Try another "
                           "code: 9 to 12 are the usual ones at 64 MHz, 1 to 8 at 16 MHz.",
                           code);
    if (counts.level_varies)
        return fmt::format(
            "Something is on the air, but it has no preamble with {}. Try another code "
            "or --prf, and check the sample rate.",
            code);
    return fmt::format("No preamble with {} stands above the noise. Check the sample rate, the "
                       "format and the radio's frequency; try another code, or --psr 16 for short "
                       "preambles and a larger --psr for weak ones.",
                       code);
}

} // namespace gr::uwbphy
