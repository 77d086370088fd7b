#pragma once

#include "phy/bok/framing.h"
#include "phy/coded_format.h"

namespace gr::uwbphy::phy::bok {

/// The one receiver of both PHYs. All that it takes by reference must outlive it.
[[nodiscard]] std::unique_ptr<staged_receiver>
make_bok_receiver(const dialect& spoken, const framing& frames, const sync::preamble& code,
                  const reception& given, frame_decoder::depth wanted);

/// Decodes a body from its symbols' scores. While an FCS fails, the inner code and the demapper
/// help one another, for so many further `rounds` at the most, where a label has several bits.
/// `corrected` gets Reed-Solomon's count.
[[nodiscard]] framing::contents decode_body(const framing& frames, const framing::header& header,
                                            const alphabet& keying, std::span<const float> scores,
                                            int rounds, int& corrected);

} // namespace gr::uwbphy::phy::bok
