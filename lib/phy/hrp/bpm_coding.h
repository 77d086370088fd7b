#pragma once

#include "coding/convolutional.h"
#include <gnuradio/uwbphy/core/report.h>

/// Between the header and PSDU and the coded bits of BPM-BPSK (802.15.8, Tables 112 and 113).
namespace gr::uwbphy::phy::hrp {

/// All of a frame's symbols, the header's included.
[[nodiscard]] std::size_t bpm_symbol_count(std::size_t psdu_octets, bool convolutional);

/// g0, the position, and g1, the polarity, for every symbol.
[[nodiscard]] bit_vector encode_bpm_bits(bit_span header, std::span<const std::uint8_t> psdu,
                                         bool convolutional);

struct decoded_psdu {
    octets psdu;
    int corrected_symbols;
    int failed_blocks;
};

/// `symbols` are all of the frame's; `header` is known by now, and starts the decoder off.
[[nodiscard]] decoded_psdu
decode_bpm_bits(bit_span header, std::vector<coding::pair_metrics> symbols, bool convolutional);

/// From the amplitudes at a symbol's two burst positions. Both have the same energy, so the
/// amplitudes are the log-likelihoods.
[[nodiscard]] inline coding::pair_metrics bpm_metrics(float early, float late)
{
    return {early, -early, late, -late};
}

} // namespace gr::uwbphy::phy::hrp
