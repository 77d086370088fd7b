"""Flowgraphs on the simulated radio, with the real blocks of gr-uhd and gr-soapy."""
import gc

import pytest
from gnuradio import blocks, gr, soapy, uhd, uwbphy

from flowgraphs import frames_in, pdu, post, run, run_until, sending_stages, store_of
from support import PAYLOAD, RATE_HZ, simulated, simulated_arguments

CARRIER_HZ = 7987.2e6
both_libraries = pytest.mark.parametrize("library", ["soapy", "uhd"])


@pytest.fixture(autouse=True)
def devices_are_closed_afterwards():
    yield
    gc.collect()


def tuned(usrp):
    usrp.set_samp_rate(RATE_HZ)
    usrp.set_center_freq(CARRIER_HZ)
    return usrp


class Bench:
    """A chain that sends through one device, and a receiver on another."""

    def __init__(self, library, sending, sender=None, length_tag="packet_len", **listener):
        self.graph, self.receiver = gr.top_block(), uwbphy.receiver(RATE_HZ, "ci16")
        sink_arguments = simulated_arguments(library, **(sender or {}))
        source_arguments = simulated_arguments(library, serial="rx", **listener)
        if library == "uhd":
            sink = tuned(uhd.usrp_sink(sink_arguments, uhd.stream_args("fc32"), length_tag))
            source = tuned(uhd.usrp_source(source_arguments, uhd.stream_args("sc16")))
            self.status = uwbphy.uhd_status()
            self.graph.msg_connect(sink, "async_msgs", self.status, "in")
        else:
            sink = self.status = uwbphy.burst_sink("soapy:" + sink_arguments, RATE_HZ)
            source = soapy.source(source_arguments, "sc16", 1, "", "", [""], [""])
            source.set_sample_rate(0, RATE_HZ)
            source.set_frequency(0, CARRIER_HZ)
        self.graph.connect(*sending, sink)
        self.graph.connect(source, self.receiver)
        self.store = store_of(self.graph, self.receiver)

    def frames(self, count, also=lambda: True):
        run_until(self.graph, lambda: self.store.num_messages() >= count and also())
        return frames_in(self.store)


def transmitter_of(messages):
    transmitter = uwbphy.transmitter(RATE_HZ)
    for message in messages:
        post(transmitter, message)
    return [transmitter]


@both_libraries
def test_1000_frames_go_out_and_come_back(library):
    payloads = [n.to_bytes(2, "big") for n in range(1000)]
    bench = Bench(library, transmitter_of(map(pdu, payloads)), {"ppm": -20}, ep_n0=3)
    assert [data[:-2] for _, data in bench.frames(1000)] == payloads


@pytest.mark.parametrize("library, length_tag", [("soapy", ""), ("uhd", ""), ("uhd", "packet_len")])
def test_a_lone_frame_goes_out_whole_and_on_time(library, length_tag):
    sending = transmitter_of([pdu(PAYLOAD, tx_rmarker=(0, 1.234567891e-3))])
    [(meta, data)] = Bench(library, sending, length_tag=length_tag).frames(1)
    assert data[:-2] == PAYLOAD and meta["rmarker_s"] == pytest.approx(1.234567891e-3, abs=50e-12)


def test_the_sending_stages_keep_a_frames_time():
    sending = sending_stages([pdu(PAYLOAD, tx_rmarker=0.7654321e-3)], RATE_HZ)
    [(meta, _)] = Bench("soapy", sending).frames(1)
    assert meta["rmarker_s"] == pytest.approx(0.7654321e-3, abs=50e-12)


@both_libraries
def test_the_frame_after_an_overflow_has_the_right_time(library):
    times_s = [0.5e-3, 1.1e-3, 1.7e-3, 3.2e-3]
    bench = Bench(library, transmitter_of(pdu(PAYLOAD, tx_rmarker=time_s) for time_s in times_s),
                  overflow=1e-3, overflow_length=333e-6)
    assert [meta["rmarker_s"] for meta, _ in bench.frames(3)] == \
        pytest.approx([0.5e-3, 1.7e-3, 3.2e-3], abs=50e-12)
    assert bench.receiver.counts().gaps == 2


@both_libraries
def test_late_bursts_are_counted_and_logged(library, capfd):
    messages = [pdu([n], tx_rmarker=1e-3 * (n + 1)) for n in range(4)]
    bench = Bench(library, transmitter_of(messages), {"late": 2})
    frames = bench.frames(2, lambda: bench.status.counts().bursts == 4 and
                          bench.status.counts().late == 2)
    assert [data[0] for _, data in frames] == [0, 2]
    assert "late bursts so far: 2" in "".join(capfd.readouterr())


@pytest.mark.parametrize("device, cause", [({"vanish": 1e-3}, "the radio failed"),
                                           ({"time": "none"}, "cannot send timed bursts")])
def test_the_burst_sink_ends_the_flowgraph_with_the_cause(device, cause):
    graph, sink = gr.top_block(), uwbphy.burst_sink(simulated(**device), RATE_HZ)
    graph.connect(*transmitter_of(pdu(PAYLOAD, tx_time=n * 1e-3) for n in range(1, 9)), sink)
    run(graph)
    assert cause in sink.failure()


def test_the_burst_sink_sends_an_untimed_frame_after_a_timed_one_at_once():
    messages = [pdu([0], tx_time=5e-3), pdu([1], tx_time=1e-3), pdu([2])]
    assert [data[0] for _, data in Bench("soapy", transmitter_of(messages)).frames(2)] == [0, 2]


def test_the_burst_sink_never_runs_at_another_rate():
    with pytest.raises(uwbphy.InputError, match="run the flowgraph at 500 MS/s"):
        uwbphy.burst_sink(simulated(master_clock_rate=500e6), RATE_HZ)


def test_an_idle_sender_lets_time_run_on_after_its_patience():
    sink = uwbphy.burst_sink(simulated(patience=0.1), RATE_HZ)
    source = soapy.source(simulated_arguments(serial="rx"), "fc32", 1, "", "", [""], [""])
    graph = gr.top_block()
    graph.connect(source, blocks.head(gr.sizeof_gr_complex, 1_000_000), blocks.null_sink(8))
    run(graph)
    assert sum(sink.now()) > 1e-3
