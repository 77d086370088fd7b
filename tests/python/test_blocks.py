"""The GNU Radio blocks, in flowgraphs that run to their end."""
import os
import subprocess
import sys
import threading

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, uwbphy

from support import PAYLOAD, RATE_HZ, ROOT, noisy_frames, tshark


def run(graph):
    thread = threading.Thread(target=graph.run, daemon=True)
    thread.start()
    thread.join(120)
    assert not thread.is_alive(), "the flowgraph did not end"


def post(block, message, port="in"):
    block.to_basic_block()._post(pmt.intern(port), message)


def pdu(payload, **metadata):
    return pmt.cons(pmt.to_pmt(metadata), pmt.init_u8vector(len(payload), list(payload)))


def received_by(receiver, *upstream):
    """Runs the chain, and gives each PDU's metadata and bytes."""
    graph, store = gr.top_block(), blocks.message_debug()
    graph.connect(*upstream, receiver)
    graph.msg_connect(receiver, "out", store, "store")
    run(graph)
    messages = [store.get_message(n) for n in range(store.num_messages())]
    return [(pmt.to_python(pmt.car(message)), bytes(pmt.u8vector_elements(pmt.cdr(message))))
            for message in messages]


def test_every_byte_value_survives_and_bad_messages_are_dropped():
    transmitter = uwbphy.transmitter(RATE_HZ, stop_after=2, phr="extended", frame_gap=0)
    for message in (pmt.intern("text"), pdu(bytes(range(256))), pdu(bytes(1022)),
                    pmt.cons(pmt.PMT_NIL, pmt.from_long(1)), pdu(PAYLOAD)):
        post(transmitter, message)
    receiver = uwbphy.receiver(RATE_HZ, phr="extended")
    frames = received_by(receiver, transmitter,
                         uwbphy.channel_model(RATE_HZ, ep_n0=3, ppm=-40, multipath="cm2"))
    assert [data[:-2] for _, data in frames] == [bytes(range(256)), PAYLOAD]
    assert (transmitter.frames_sent(), transmitter.frames_dropped()) == (2, 3)
    assert receiver.counts().good_frames == 2


@pytest.mark.parametrize("size", [0, 1, 100_000, 262_000])
def test_the_receiver_block_gives_the_cores_reports_to_the_last_sample(size):
    samples = noisy_frames()[:size]
    frames = received_by(uwbphy.receiver(RATE_HZ), blocks.vector_source_c(samples))
    expected = uwbphy.receive(samples)
    assert len(expected) == (2 if size > 200_000 else 0)
    assert [{**meta, "psdu": data} for meta, data in frames] == [dict(frame) for frame in expected]


def test_the_receiver_block_takes_16_bit_samples():
    pairs = (noisy_frames().view(np.float32) * 32767).astype(np.int16)
    frames = received_by(uwbphy.receiver("998.4M", "ci16"),
                         blocks.vector_source_s(pairs.tolist(), vlen=2))
    assert [data[:-2] for _, data in frames] == [PAYLOAD] * 2


def test_the_transmitter_and_channel_blocks_equal_the_functions():
    channel = {"ppm": 25, "multipath": "cm3", "bandwidth": 4e8}
    graph, sent, received = gr.top_block(), blocks.vector_sink_c(), blocks.vector_sink_c()
    transmitter = uwbphy.transmitter(737.28e6, stop_after=1)
    air = uwbphy.channel_model(737.28e6, ep_n0=-9, **channel)
    air.set_ep_n0(7)
    post(transmitter, pdu(PAYLOAD))
    graph.connect(transmitter, sent)
    graph.connect(transmitter, air, received)
    run(graph)
    expected = uwbphy.transmit(PAYLOAD, 737.28e6)
    assert np.array_equal(sent.data(), expected)
    assert [(tag.offset, pmt.to_python(tag.value)) for tag in sent.tags()] == [(0, len(expected))]
    assert np.array_equal(received.data(),
                          uwbphy.apply_channel(expected, 737.28e6, ep_n0=7, **channel))


def test_each_pdu_brings_its_own_rate_code_and_key(capfd):
    key = bytes(range(16))
    own = [{"rate": 124.8, "fec": "ldpc", "psr": 32, "unrelated": 1},
           {"rate": 1.95, "ranging": True, "sp": 1, "sts_key": key.hex()},
           {"rate": 31.2, "sp": 1, "sts_key": key.hex()[1:]},
           {"sp": 1, "sts_key": list(key)}, {"sp": 1, "sts_key": np.zeros(0, np.uint8)},
           {"rate": "62.4", "sp": 2, "sts_iv": np.frombuffer(key, np.uint8)}]
    transmitter = uwbphy.transmitter(RATE_HZ, stop_after=3, phy="hprf", phr="dynamic")
    receiver = uwbphy.receiver(RATE_HZ, phy="hprf", phr="dynamic", psr=32, sp="auto")
    for options in own:
        post(transmitter, pdu(PAYLOAD, **options))
    post(receiver, pmt.to_pmt({"sts_key": key.hex()}), "sts")
    post(receiver, pmt.intern("nonsense"), "sts")
    post(receiver, pdu(b"", **own[-1]), "sts")
    frames = received_by(receiver, transmitter, uwbphy.channel_model(RATE_HZ, ep_n0=6, ppm=30))
    assert [(meta["rate"], meta["fec"], meta["psr"], meta["ranging"], meta["sp"], meta["sts_ok"])
            for meta, _ in frames] == [(124.8, "ldpc", 32, False, 0, None),
                                       (1.95, "k7", 64, True, 1, True),
                                       (62.4, "k7", 64, False, 2, True)]
    logged = "".join(capfd.readouterr())
    assert "--sts-key" in logged and key.hex()[2:20] not in logged


def test_bad_options_are_refused_when_the_block_is_made():
    with pytest.raises(uwbphy.InputError, match="--rate"):
        uwbphy.transmitter(RATE_HZ, rate=1.7)
    with pytest.raises(uwbphy.InputError, match="cannot write"):
        uwbphy.pcap_sink("no/such.pcapng")


def test_the_grc_example_compiles_in_an_empty_home_and_decodes(tmp_path):
    environment = {**os.environ, "HOME": str(tmp_path)}
    subprocess.run(["grcc", "-o", ".", ROOT / "examples/loopback.grc"], env=environment,
                   check=True, timeout=120)
    subprocess.run([sys.executable, "uwb_loopback.py"], env=environment, check=True, timeout=120)
    assert tshark(tmp_path / "loopback.pcapng", "wpan.seq_no", "wpan.fcs_ok") == \
        [[str(n), "1"] for n in range(10)]
