"""Frames that are announced with their time and STS, in Python and at the receiver block."""
import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, uwbphy

from flowgraphs import frames_in, pdu, post, received_by, store_of, tag, wait_for
from support import RATE_HZ

KEYS = [bytes([n + 1] * 16) for n in range(4)]
IV = bytes(range(16))
SENT = [uwbphy.transmit(bytes([n]), sp=1, sts_key=key, sts_iv=IV, frame_gap=300e-6)
        for n, key in enumerate(KEYS)]
SAMPLES = uwbphy.apply_channel(np.concatenate(SENT), ep_n0=15)
RMARKERS_S = [frame.rmarker_s for frame in uwbphy.receive(SAMPLES, sp=1)]
EPOCH_S = 1_700_000_000


def window(number, whole_s=None):
    """In seconds, or as tuples on a clock that stood at `whole_s` at the first sample."""
    times_s = {"earliest": RMARKERS_S[number] - 1e-6, "latest": RMARKERS_S[number] + 1e-6}
    return times_s if whole_s is None else {key: (whole_s, s) for key, s in times_s.items()}


def heard(receiver, samples=SAMPLES):
    return [(frame.psdu[0], frame.sts_ok) for frame in receiver.push(samples) + receiver.finish()]


def heard_by_block(block, *tags):
    source = blocks.vector_source_c(SAMPLES, tags=tags)
    return [(psdu[0], report["sts_ok"]) for report, psdu in received_by(block, source)]


def test_only_the_expected_sts_is_valid_in_its_window():
    receiver = uwbphy.StreamReceiver(sp=1, sts_key=KEYS[2], sts_iv=IV)
    receiver.expect(**window(0), sts_key=KEYS[0])
    receiver.expect(**window(1), sts_key=KEYS[1].hex(), sts_iv=bytes(16))
    receiver.expect(**window(2), sts_key=KEYS[3])
    assert heard(receiver) == [(0, True), (1, False), (2, False), (3, False)]


def test_the_search_keeps_to_the_windows_until_it_is_freed():
    receiver = uwbphy.StreamReceiver(sp=1)
    receiver.search_only_expected()
    receiver.set_time((EPOCH_S, 0.0))
    receiver.expect(**window(2, EPOCH_S), sts_key=KEYS[2], sts_iv=IV)
    assert heard(receiver) == [(2, True)]
    receiver.search_only_expected(False)
    assert len(heard(receiver)) == 4


def test_a_window_may_last_longer_than_a_sample_index_can_count():
    receiver = uwbphy.StreamReceiver(2e9, sp=1)
    receiver.search_only_expected()
    receiver.expect(0, 9e9, KEYS[0])
    assert heard(receiver, uwbphy.transmit(b"\7", 2e9, sp=1, sts_key=KEYS[0])) == [(7, True)]


@pytest.mark.parametrize("make", [uwbphy.StreamReceiver, uwbphy.receiver])
@pytest.mark.parametrize("arguments, cause", [
    ((2, 1), "ends before it begins"), (("soon", 1), "not a time"), ((0, np.nan), "not a time"),
    ((0, (1, 2, 3)), "whole seconds"), ((0, (1, np.inf)), "whole seconds"),
    ((0, 1, "abc"), "--sts-key")])
def test_a_bad_window_is_refused_with_its_cause(make, arguments, cause):
    with pytest.raises(uwbphy.InputError, match=cause):
        make(RATE_HZ).expect(*arguments)


def test_the_block_takes_windows_at_its_port_and_drops_bad_ones(capfd):
    block = uwbphy.receiver(RATE_HZ, only_expected=True, sp=1)
    for message in (pmt.intern("nonsense"), pmt.to_pmt({"earliest": 0}),
                    pmt.to_pmt(window(0, EPOCH_S) | {"sts_key": "abc"}),
                    pdu(b"", **window(3, EPOCH_S)),
                    pmt.to_pmt(window(1, EPOCH_S) | {"sts_key": np.frombuffer(KEYS[1], np.uint8),
                                                     "sts_iv": IV.hex()})):
        post(block, message, "expect")
    assert heard_by_block(block, tag(0, "rx_time", (EPOCH_S, 0.0))) == [(1, True), (3, False)]
    logged = "".join(capfd.readouterr())
    for cause in ("earliest must be seconds", "latest must be seconds", "--sts-key"):
        assert f"dropped a message at the port expect: {cause}" in logged


def test_the_scanner_checks_the_expected_sts_and_searches_everywhere():
    block = uwbphy.scanner(RATE_HZ, phy="bpm")
    block.search_only_expected()
    post(block, pmt.to_pmt(window(1) | {"sts_key": KEYS[1].hex(), "sts_iv": IV.hex()}), "expect")
    assert [(number, bool(is_valid)) for number, is_valid in heard_by_block(block)] == \
        [(0, False), (1, True), (2, False), (3, False)]


def test_the_blocks_methods_work_while_it_runs():
    block = uwbphy.receiver(RATE_HZ, only_expected=True, sp=1, sts_iv=IV)
    graph = gr.top_block()
    graph.connect(blocks.vector_source_c(SAMPLES, repeat=True), block)
    store = store_of(graph, block)

    graph.start()
    try:
        wait_for(lambda: block.nitems_read(0) > 2 * len(SAMPLES))
        assert block.counts().preambles == 0
        block.search_only_expected(False)
        wait_for(lambda: block.counts().invalid_sts >= 4)
        assert block.counts().valid_sts == 0
        block.expect(0, 1e6, KEYS[2])
        wait_for(lambda: any(report["sts_ok"] for report, _ in frames_in(store)))
    finally:
        graph.stop()
        graph.wait()
    assert {psdu[0] for report, psdu in frames_in(store) if report["sts_ok"]} == {2}
