"""Ten BPRF frames through the stage receiver, with an SFD detector that is written in Python."""
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, gr, uwbphy

RATE_HZ = 998.4e6
SYMBOL_SAMPLES = 1016  # 508 chips, at two samples a chip
SYNC_SYMBOLS, SFD_SYMBOLS = 64, 8

# The preamble as it is sent, one symbol a row. The pattern has the factors of its last symbols.
PREAMBLE = np.kron(uwbphy.chips(b""), [1, 0])[:(SYNC_SYMBOLS + SFD_SYMBOLS) * SYMBOL_SAMPLES] \
    .reshape(-1, SYMBOL_SAMPLES)
SYMBOL = PREAMBLE[0]
PATTERN = PREAMBLE[-SFD_SYMBOLS - 4:] @ SYMBOL / (SYMBOL @ SYMBOL)


def ends_with_sfd(samples: Any, cfo_hz: float) -> bool:
    """Despreads each symbol at three lags, since the sender's clock drifts, and asks whether the
    pattern explains most of their energy."""
    samples = samples * np.exp(-2j * np.pi * cfo_hz / RATE_HZ * np.arange(len(samples)))
    lags = np.stack([np.roll(SYMBOL, lag) for lag in (-1, 0, 1)], axis=1)
    despread = samples.reshape(-1, SYMBOL_SAMPLES) @ lags
    explained = np.sum(np.abs(PATTERN @ despread) ** 2) / (PATTERN @ PATTERN)
    return bool(explained > 0.8 * np.sum(np.abs(despread) ** 2))


class SfdDetector(gr.sync_block):  # type: ignore[misc]
    """Follows the symbols from each tag `preamble`, and puts a tag `sfd` where the SFD ends."""

    def __init__(self) -> None:
        super().__init__("own_sfd_detector", [np.complex64], [np.complex64])
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self.past = np.zeros(len(PATTERN) * SYMBOL_SAMPLES, np.complex64)
        self.symbol_ends: list[tuple[int, float]] = []  # each with its carrier offset
        self.last_rmarker = -SYMBOL_SAMPLES

    def work(self, input_items: Any, output_items: Any) -> int:
        fresh, first = input_items[0], self.nitems_read(0)
        for tag in self.get_tags_in_window(0, 0, len(fresh), pmt.intern("preamble")):
            found = pmt.to_python(tag.value)
            start = tag.offset + found["symbol_offset"]
            self.symbol_ends += [(start + n * SYMBOL_SAMPLES, found["cfo_hz"])
                                 for n in range(SFD_SYMBOLS, SYNC_SYMBOLS + 2 * SFD_SYMBOLS)]
        samples = np.concatenate([self.past, fresh])
        for end, cfo_hz in sorted(each for each in self.symbol_ends
                                  if each[0] < first + len(fresh)):
            self.symbol_ends.remove((end, cfo_hz))
            if end >= self.last_rmarker + SYMBOL_SAMPLES and \
                    ends_with_sfd(samples[end - first:][:len(self.past)], cfo_hz):
                self.add_item_tag(0, end, pmt.intern("sfd"), pmt.to_pmt({"cfo_hz": cfo_hz}))
                self.last_rmarker = end
        self.past = samples[-len(self.past):]
        output_items[0][:] = fresh
        return len(fresh)


sent = np.concatenate([uwbphy.transmit(b"UWB %d" % number) for number in range(10)])
detector, last, graph = SfdDetector(), uwbphy.fcs_checker(), gr.top_block()
graph.connect(blocks.vector_source_c(uwbphy.apply_channel(sent, ep_n0=5, ppm=8)),
              uwbphy.preamble_correlator(RATE_HZ), detector, uwbphy.bpm_demodulator(RATE_HZ),
              uwbphy.phr_decoder(), uwbphy.viterbi_decoder(), uwbphy.rs_decoder(), last)
graph.msg_connect(last, "out", blocks.message_debug(), "print")
graph.run()
