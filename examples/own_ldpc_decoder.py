"""Ten weak HPRF frames through the stage receiver, with an LDPC decoder that is written in Python.
It stands in the place of the `ldpc_decoder`, and passes each frame's tags on."""
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, gr, uwbphy

RATE_HZ = 998.4e6
MODE: dict[str, Any] = {"phy": "hprf", "phr": "dynamic", "fec": "ldpc"}
SURE = 30.0  # the log-likelihood ratio of a bit that is known to be 0


def sum_product(check_matrix: Any, llrs: Any) -> Any:
    """Belief propagation, with one message for each 1 of the matrix."""
    checks, bits = np.nonzero(check_matrix)
    starts = np.searchsorted(checks, np.arange(len(check_matrix)))
    messages, beliefs = np.zeros(len(bits)), llrs
    for _ in range(50):
        if not np.any(check_matrix @ (beliefs < 0) % 2):
            break
        factors = np.tanh((beliefs[bits] - messages) / 2)
        factors[factors == 0] = 1e-12
        others = np.multiply.reduceat(factors, starts)[checks] / factors
        messages = 2 * np.arctanh(np.clip(others, -0.999999, 0.999999))
        beliefs = llrs + np.bincount(bits, messages)
    return beliefs < 0


def psdu_bits(soft: Any, tags: dict[str, Any]) -> Any:
    code = uwbphy.ldpc_code(pmt.to_long(tags["psdu_octets"]))
    bounds = pmt.to_python(tags["codewords"]).astype(int)
    words = zip(bounds, bounds[1:], code["data_bits"], code["shortened_bits"])
    return np.concatenate([
        sum_product(code["check_matrix"],
                    np.insert(soft[start:end], data_bits, [SURE] * shortened_bits))[:data_bits]
        for start, end, data_bits, shortened_bits in words])


class LdpcDecoder(gr.basic_block):  # type: ignore[misc]
    """Gathers the soft values of a frame, and then gives the bits of its PSDU."""

    def __init__(self) -> None:
        super().__init__("own_ldpc_decoder", [np.float32], [np.uint8])
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self.tags: dict[str, Any] = {}
        self.soft = np.zeros(0)
        self.bits = np.zeros(0, bool)

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        return [0 if len(self.bits) else 1]

    def gather(self, items: Any) -> None:
        if not len(self.soft):
            self.tags = {str(tag.key): tag.value for tag in self.get_tags_in_window(0, 0, 1)}
        length = pmt.to_long(self.tags["packet_len"])
        taken = items[:length - len(self.soft)]
        self.soft = np.append(self.soft, taken)
        self.consume(0, len(taken))
        if len(self.soft) == length:
            self.bits, self.soft = psdu_bits(self.soft, self.tags), np.zeros(0)
            for key, value in {**self.tags, "packet_len": pmt.from_long(len(self.bits))}.items():
                self.add_item_tag(0, self.nitems_written(0), pmt.intern(key), value)

    def general_work(self, input_items: Any, output_items: Any) -> int:
        if not len(self.bits):
            self.gather(input_items[0])
        given, self.bits = np.split(self.bits, [len(output_items[0])])
        output_items[0][:len(given)] = given
        return len(given)


sent = np.concatenate([uwbphy.transmit(b"UWB!" * 9 * number, **MODE) for number in range(10)])
decoder, last, graph = LdpcDecoder(), uwbphy.fcs_checker(), gr.top_block()
graph.connect(blocks.vector_source_c(uwbphy.apply_channel(sent, ep_n0=-9, ppm=15, **MODE)),
              uwbphy.preamble_correlator(RATE_HZ, **MODE), uwbphy.sfd_detector(RATE_HZ, **MODE),
              uwbphy.hprf_demodulator(RATE_HZ, **MODE), uwbphy.phr_decoder(), decoder, last)
graph.msg_connect(last, "out", blocks.message_debug(), "print")
graph.run()
