"""The tags that a user's own stage sets and reads."""
import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, uwbphy

from flowgraphs import frames_in, pdu, receiving_stages, run, sending_stages, store_of, tag
from support import PAYLOAD, RATE_HZ, noisy_frames

SYMBOL_SAMPLES = 1016
LDPC = {"phy": "hprf", "phr": "dynamic", "fec": "ldpc"}


@pytest.fixture(scope="module", name="air")
def three_frames():
    samples = uwbphy.apply_channel(np.tile(uwbphy.transmit(PAYLOAD), 3), ep_n0=5, ppm=-23,
                                   multipath="cm1")
    return samples, uwbphy.receive(samples)


def from_stage(first, samples, tags):
    """The RMARKERs of the good frames, and the reasons that the first stage gives for drops."""
    chain, graph = receiving_stages(RATE_HZ)[first:], gr.top_block()
    graph.connect(blocks.vector_source_c(samples, tags=tags), *chain)
    frames, drops = store_of(graph, chain[-1]), store_of(graph, chain[0], "dropped")
    run(graph)
    assert chain[0].frames_dropped() == drops.num_messages()
    return ([meta["rmarker_sample"] for meta, _ in frames_in(frames) if meta["fcs_ok"]],
            [pmt.to_python(drops.get_message(n))["reason"] for n in range(drops.num_messages())])


def output_of(sink, *chain):
    graph = gr.top_block()
    graph.connect(*chain, sink)
    run(graph)
    return np.array(sink.data()), {str(each.key): pmt.to_python(each.value) for each in sink.tags()}


def rmarkers(frames):
    return pytest.approx([frame.rmarker_sample for frame in frames], abs=1)


@pytest.mark.parametrize("leads", [[70_000], [33_333], range(60_000, 9_000, -SYMBOL_SAMPLES)])
def test_a_place_in_sync_and_an_offset_make_a_preamble_tag(air, leads):
    samples, frames = air
    tags = [tag(frame.rmarker_sample - lead, "preamble", {"cfo_hz": frame["cfo_hz"] + 5e3})
            for frame in frames for lead in leads]
    assert from_stage(1, samples, tags) == (rmarkers(frames), [])


@pytest.mark.parametrize("late", [0, -60, 60])
def test_the_rmarker_and_an_offset_make_an_sfd_tag(air, late):
    samples, frames = air
    tags = [tag(frame.rmarker_sample + late, "sfd", {"cfo_hz": frame["cfo_hz"] + 5e3})
            for frame in frames]
    assert from_stage(2, samples, tags) == (rmarkers(frames), [])


@pytest.mark.parametrize("behind_correlator", [False, True])
@pytest.mark.parametrize("late, off_hz", [(SYMBOL_SAMPLES, 0), (-3 * SYMBOL_SAMPLES, 0), (400, 0),
                                          (20_000, 0), (0, 400e3), (0, float("nan"))])
def test_a_wrong_sfd_tag_is_reported_and_not_repaired(air, late, off_hz, behind_correlator):
    samples, frames = air
    tags = [tag(frame.rmarker_sample + late * (n == 1), "sfd",
                {"cfo_hz": frame["cfo_hz"] + (off_hz if n == 1 else 0)})
            for n, frame in enumerate(frames)]
    if behind_correlator:
        sink = blocks.vector_sink_c()
        output_of(sink, blocks.vector_source_c(samples), uwbphy.preamble_correlator(RATE_HZ))
        tags += sink.tags()
    found, reasons = from_stage(2, samples, tags)
    assert found == rmarkers(frames[::2]) and len(reasons) == 1


@pytest.mark.parametrize("value, words", [(True, "cfo_hz"), ({"cfo_hz": "low"}, "cfo_hz"),
                                          ({"cfo_hz": 0}, "no preamble")])
def test_a_useless_preamble_tag_is_reported(air, value, words):
    samples, frames = air
    found, reasons = from_stage(1, samples, [tag(frames[0].rmarker_sample + 99, "preamble", value)])
    assert found == [] and len(reasons) == 1 and words in reasons[0]


@pytest.mark.parametrize("keys", [{"preamble", "sfd"}, {"sfd"}])
def test_the_tags_are_plain_values_that_work_in_another_stream(air, keys):
    samples, frames = air
    sink = blocks.vector_sink_c()
    output_of(sink, blocks.vector_source_c(samples), *receiving_stages(RATE_HZ)[:2])
    tags = [tag(each.offset + 777, str(each.key), pmt.to_python(each.value))
            for each in sink.tags() if str(each.key) in keys]
    found, reasons = from_stage(2, np.pad(samples, (777, 0)), tags)
    assert ([sample - 777 for sample in found], reasons) == (rmarkers(frames), [])


@pytest.mark.parametrize("octets", [10, 60, 300])
def test_the_tagged_codewords_meet_the_check_matrix(octets):
    payload = np.random.default_rng(3).bytes(octets - 2)
    samples = uwbphy.apply_channel(uwbphy.transmit(payload, **LDPC), ep_n0=20, **LDPC)
    soft, tags = output_of(blocks.vector_sink_f(), blocks.vector_source_c(samples),
                           *receiving_stages(RATE_HZ, **LDPC)[:4])
    code, bounds = uwbphy.ldpc_code(octets), tags["codewords"].astype(int)
    assert list(tags["fields"]["data"]) == [bounds[0], len(soft)] and bounds[-1] == len(soft)
    data = []
    for word, size, zeros in zip(np.split(soft < 0, bounds)[1:], code["data_bits"],
                                 code["shortened_bits"]):
        assert not np.any(code["check_matrix"] @ np.insert(word, size, [0] * zeros) % 2)
        data += list(word[:size])
    assert np.packbits(data, bitorder="little").tobytes()[:-2] == payload
    assert set(code["check_matrix"].sum(axis=1)) == {7, 8}


def test_reed_solomon_blocks_and_fields_are_tagged():
    _, tags = output_of(blocks.vector_sink_b(), *sending_stages([pdu(bytes(98))], RATE_HZ)[:4])
    assert list(tags["codewords"]) == [19, 397, 775, 963]
    assert {name: list(span) for name, span in tags["fields"].items()} == \
        {"PHR": [0, 19], "data": [19, 963]}
    chips, tags = output_of(blocks.vector_sink_b(), *sending_stages([pdu(PAYLOAD)], RATE_HZ)[:6])
    assert list(tags["fields"]["SFD"]) == [64 * 508, 72 * 508] and "codewords" not in tags
    assert tags["fields"]["data"][1] == len(chips)
    bits, tags = output_of(blocks.vector_sink_b(), blocks.vector_source_c(noisy_frames(1)),
                           *receiving_stages(RATE_HZ)[:5])
    assert list(tags["codewords"]) == [0, len(bits)] and "fields" not in tags
    rmarker = tags["rmarker_sample"] + tags["rmarker_fraction"]
    assert tags["field_samples"]["SFD"] == pytest.approx([rmarker - 8 * SYMBOL_SAMPLES, rmarker],
                                                         abs=0.5)


def test_no_ldpc_code_is_made_up():
    with pytest.raises(uwbphy.InputError, match="4095"):
        uwbphy.ldpc_code(4096)
