#pragma once

#include "phy/blind/code_book.h"
#include "phy/frame_decoder.h"
#include "phy/reception.h"

/// The fragments of MMS packets, one at a time.
namespace gr::uwbphy::phy::blind {

/// Reads an MMS sequence off its strongest path, from the cleanest of these mean symbols, which
/// have a sample a chip. Its halves may be swapped. Nothing unless each sign is clear.
[[nodiscard]] std::optional<known_symbol>
read_mms_symbol(std::span<const std::vector<sample>> folds);

/// Takes symbols that silence follows for a ranging sequence fragment, or with an SFD for an SHR.
/// Its report has that one field, and as its mode the options that it shows. All that it takes by
/// reference must outlive it.
[[nodiscard]] std::unique_ptr<frame_decoder> make_fragment_decoder(const known_symbol& symbol,
                                                                   sync::frame_sampler& sampler,
                                                                   sync::acquisition acquired,
                                                                   const reception& given);

} // namespace gr::uwbphy::phy::blind
