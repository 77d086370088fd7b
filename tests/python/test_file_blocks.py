"""The blocks that record and play samples and captures."""
from pathlib import Path

import pmt
import pytest
from gnuradio import blocks, gr, soapy, uhd, uwbphy

from flowgraphs import frames_in, run, store_of
from support import RATE_HZ, command, heard, json_lines, simulated, simulated_arguments

GAPPY = {"beacon": 1e-3, "overflow": 1.9e-3, "overflow_length": 1e-3, "time": 1_700_000_000}


def times_in(frames):
    return [(frame["rmarker_whole_s"], pytest.approx(frame["rmarker_fraction_s"], abs=20e-12))
            for frame in frames]


@pytest.mark.parametrize("library", ["soapy", "uhd"])
def test_a_recording_keeps_the_radios_times_across_gaps(library):
    if library == "uhd":
        radio = uhd.usrp_source(simulated_arguments("uhd", **GAPPY), uhd.stream_args("sc16"))
        radio.set_center_freq(7987.2e6)
    else:
        radio = soapy.source(simulated_arguments(**GAPPY), "sc16", 1, "", "", [""], [""])
        radio.set_frequency(0, 7987.2e6)
    graph = gr.top_block()
    graph.connect(radio, blocks.head(4, 5_000_000),
                  uwbphy.sigmf_sink("air.sigmf-meta", RATE_HZ, "ci16"))
    run(graph)
    frames = json_lines(command("rx", "air.sigmf-meta", "--json", "--good-only").stdout)
    assert [frame["mac"]["sequence"] for frame in frames] == [0, 1, 3, 4, 6]
    assert frames[-1]["rmarker_fraction_s"] - frames[0]["rmarker_fraction_s"] == \
        pytest.approx(6e-3, abs=50e-12)
    with pytest.raises(uwbphy.InputError, match="overwrite"):
        uwbphy.sigmf_sink("air.sigmf-meta", RATE_HZ)


def record_with_gaps():
    return json_lines(command("rx", "--radio", simulated(**GAPPY), "--duration", 7e-3, "--json",
                              "--good-only", "--record", "air.sigmf-meta", "--pcap",
                              "air.pcapng").stdout)


def test_a_played_recording_gives_the_frames_and_times_of_the_command():
    expected = record_with_gaps()
    source = uwbphy.recording_source(Path("air.sigmf-meta"))
    assert (source.sample_rate(), source.frequency()) == (RATE_HZ, 7987.2e6)
    graph, receiver = gr.top_block(), uwbphy.receiver(RATE_HZ)
    graph.connect(source, receiver)
    store = store_of(graph, receiver)
    run(graph)
    assert len(expected) == 5
    assert [(meta["rmarker_whole_s"], meta["rmarker_fraction_s"])
            for meta, _ in frames_in(store) if meta["fcs_ok"]] == times_in(expected)


def test_a_replay_through_gr_uhd_keeps_the_spacing_across_gaps():
    expected = record_with_gaps()

    def replay():
        sink = uhd.usrp_sink(simulated_arguments("uhd", model="x410", peers=2),
                             uhd.stream_args("fc32"), "")
        sink.set_center_freq(7987.2e6)
        graph = gr.top_block()
        graph.connect(uwbphy.replay_source("air.sigmf-meta", 491.52e6, 1e-3), sink)
        run(graph)

    frames, _ = heard(replay, "--count", 5, "--good-only", model="x410", ep_n0=30)
    assert [frame["rmarker_s"] - 1e-3 for frame in frames] == \
        pytest.approx([frame["rmarker_fraction_s"] for frame in expected], abs=50e-12)


def test_a_capture_gives_timed_pdus_with_shortened_gaps():
    expected = record_with_gaps()
    graph, store = gr.top_block(), blocks.message_debug()
    graph.msg_connect(uwbphy.pcap_source("air.pcapng", (5, 0.25), 1.5e-3), "out", store, "store")
    run(graph)
    pdus = [pmt.to_python(store.get_message(n)) for n in range(store.num_messages())]
    assert [bytes(data).hex() for _, data in pdus] == [frame["psdu"][:-4] for frame in expected]
    assert [sum(meta["tx_rmarker"]) - 5.25 for meta, _ in pdus] == \
        pytest.approx([0, 1e-3, 2.5e-3, 3.5e-3, 5e-3], abs=2e-9)


@pytest.mark.parametrize("make, cause", [
    (lambda: uwbphy.recording_source("missing.sigmf-meta"), "missing"),
    (lambda: uwbphy.pcap_source("missing.pcapng"), "missing"),
    (lambda: uwbphy.sigmf_sink("raw.cf32", RATE_HZ), "end it in .sigmf-meta")])
def test_a_bad_file_is_refused_at_once(make, cause):
    with pytest.raises(uwbphy.InputError, match=cause):
        make()
