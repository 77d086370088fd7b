#pragma once

#include "phy/frame_detector.h"
#include "phy/hrp/blind/code_book.h"

namespace gr::uwbphy::phy::hrp {

/// Finds any symbol of the code book: first its period, then which of the codes with that period.
/// It dwells as often as a SYNC field of 64 symbols needs, and wherever the power steps up.
/// `fragments` must outlive it.
[[nodiscard]] std::unique_ptr<frame_detector> make_repeat_finder(const reception& given,
                                                                 const fragment_hooks& fragments);

/// The same for whole frames with any symbol but `own` that is no longer than this. It leaves the
/// choice of dwells to its caller. `own` must outlive it.
[[nodiscard]] std::unique_ptr<frame_detector> make_foreign_finder(const reception& given,
                                                                  std::span<const std::int8_t> own,
                                                                  double longest_symbol_s);

} // namespace gr::uwbphy::phy::hrp
