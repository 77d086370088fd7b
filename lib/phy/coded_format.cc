#include "phy/coded_format.h"

#include <gnuradio/uwbphy/core/error.h>

namespace gr::uwbphy::phy {

const coded_format& coded_format::of(const air_format& format)
{
    const auto* found = dynamic_cast<const coded_format*>(&format);
    if (found == nullptr)
        throw input_error(
            "this stage is for bpm, hprf and ook; docs/blocks.md has the others' blocks");
    return *found;
}

const scrambled_format& scrambled_format::of(const air_format& format)
{
    const auto* found = dynamic_cast<const scrambled_format*>(&format);
    if (found == nullptr)
        throw input_error(
            "this stage is for dsuwb and mbok; docs/blocks.md has the others' blocks");
    return *found;
}

frame_plan coded_format::plan(std::span<const std::uint8_t> payload,
                              std::int64_t frame_number) const
{
    check_payload_size(payload.size());
    if (!carries_data())
        return modulate({}, {}, frame_number);
    const octets psdu = coding::with_fcs(payload, static_cast<coding::fcs_kind>(fcs_octets()));
    frame_plan planned = modulate(coder().coded_bits(psdu), psdu, frame_number);
    planned.psdu = psdu;
    return planned;
}

} // namespace gr::uwbphy::phy
