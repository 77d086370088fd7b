#pragma once

#include "phy/frame_detector.h"

namespace gr::uwbphy::rx {

/// The detector `own`, which also decodes the frames of other senders that may hide its own, so
/// that they can be cancelled.
///
/// A blind search costs far more than a dwell, so it runs only where a dwell has met pulses, a
/// rise in power or a repeating signal, and `own` has made no good frame of it. The outcomes of
/// such frames are marked as foreign. They are not counted, and the search skips nothing for them.
/// `own_preamble` must outlive it.
[[nodiscard]] std::unique_ptr<phy::frame_detector>
with_foreign_search(std::unique_ptr<phy::frame_detector> own, const sync::preamble& own_preamble,
                    const phy::reception& given);

} // namespace gr::uwbphy::rx
