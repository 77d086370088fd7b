"""Blocks that share their work among threads give the PDUs of a single thread."""
import os

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, uwbphy
from gnuradio.uwbphy import _core
from gnuradio.uwbphy.cli import build_parser, sharing

from flowgraphs import frames_in, post, run, run_until, store_of, tag
from support import PAYLOAD, noise

RATE_HZ = 499.2e6
FRAMES = 150
SPACING_SAMPLES = 200_003  # so the stream has three slices


@pytest.fixture(scope="module")
def air(tmp_path_factory):
    samples = noise(FRAMES * SPACING_SAMPLES, 8)
    for n in range(FRAMES):
        frame = uwbphy.transmit(PAYLOAD + bytes([n]), RATE_HZ)
        samples[n * SPACING_SAMPLES:][:len(frame)] += frame
    path = tmp_path_factory.mktemp("jobs") / "air.cf32"
    samples.astype("c8").tofile(path)
    return str(path)


class Tagger(gr.sync_block):
    def __init__(self, tags):
        super().__init__("tagger", [np.complex64], [np.complex64])
        self.tags = tags

    def work(self, inputs, outputs):
        outputs[0][:] = inputs[0]
        for each in self.tags:
            if 0 <= each.offset - self.nitems_written(0) < len(outputs[0]):
                self.add_item_tag(0, each)
        return len(outputs[0])


def decoded_by(block, path, tags=(), inputs=1):
    graph, source, tagger = gr.top_block(), blocks.file_source(8, path), Tagger(tags)
    for each in (source, tagger):
        each.set_min_output_buffer(1 << 20)
    graph.connect(source, tagger)
    for port in range(inputs):
        graph.connect(tagger, (block, port))
    frames, spectrograms = store_of(graph, block), store_of(graph, block, "spectrogram")
    run(graph)
    assert spectrograms.num_messages() > 0
    return frames_in(frames), repr(block.counts())


def time_tag(offset, seconds):
    return tag(offset, "rx_time", (seconds, 0.25))


@pytest.mark.parametrize("make, tags", [
    (uwbphy.receiver, []), (uwbphy.scanner, []),
    (uwbphy.receiver, [time_tag(0, 7), time_tag(70 * SPACING_SAMPLES - 9000, 8)])])
def test_jobs_give_the_pdus_and_counts_of_one(air, make, tags):
    frames, counts = decoded_by(make(RATE_HZ), air, tags)
    assert [data[-3] for _, data in frames] == list(range(FRAMES))
    assert repr(decoded_by(make(RATE_HZ, jobs=3), air, tags)) == repr((frames, counts))


def test_jobs_keep_an_arrays_channels_apart(air):
    alone, shared = (decoded_by(uwbphy.receiver(RATE_HZ, antennas="0,0;0.018,0", jobs=jobs), air,
                                inputs=2)[0] for jobs in (1, 2))
    assert len(shared) == FRAMES and repr(shared) == repr(alone)


def test_frames_come_while_the_stream_pauses(air):
    graph, (reading, writing) = gr.top_block(), os.pipe()
    receiver = uwbphy.receiver(RATE_HZ, jobs=2)
    graph.connect(blocks.file_descriptor_source(8, reading), receiver)
    store = store_of(graph, receiver)
    samples = np.fromfile(air, "c8", 9 * SPACING_SAMPLES)

    def has_five():
        nonlocal samples
        with open(writing, "wb", closefd=False) as pipe:
            pipe.write(samples.tobytes())
        samples = samples[:0]
        return store.num_messages() >= 5 and not os.close(writing)

    run_until(graph, has_five)
    assert [data[-3] for _, data in frames_in(store)][:5] == list(range(5))


def test_an_announced_key_leaves_the_work_to_one_job(air, capfd):
    receiver = uwbphy.receiver(RATE_HZ, jobs=2)
    post(receiver, pmt.to_pmt({"sts_key": "00" * 16}), "sts")
    assert len(decoded_by(receiver, air)[0]) == FRAMES
    assert "one job does all the work" in "".join(capfd.readouterr())
    with pytest.raises(uwbphy.InputError, match="1 to 1024"):
        uwbphy.receiver(RATE_HZ, jobs=-1)


@pytest.mark.parametrize("cores, given, is_live, jobs", [
    (6, None, True, 5), (1, None, True, 1), (64, None, True, 8), (6, None, False, 1),
    (6, 2, True, 2), (6, 0, True, 6)])
def test_a_live_radio_gets_the_free_cores(monkeypatch, cores, given, is_live, jobs):
    assert _core.job_count(0) == len(os.sched_getaffinity(0))
    monkeypatch.setattr(_core, "job_count", lambda wanted: wanted or cores)
    words = ["rx", "a.cf32", *[f"--jobs={given}"] * (given is not None)]
    assert sharing.given_jobs(build_parser().parse_args(words), is_live) == jobs
