"""Exchanges between simulated radios."""
import re

import numpy as np
import pmt
import pytest
from gnuradio import gr, uwbphy

from exchanges import KEY, distances, over_radios, ranges, record_exchanges
from flowgraphs import frames_in, run, store_of
from support import command, simulated, tshark


@pytest.mark.parametrize("distance_m, replies_s", [(1, (0.3e-3, 0.3e-3)), (100, (0.3e-3, 0.1)),
                                                   (37, (0.1, 0.3e-3))])
def test_double_sided_ranges_are_within_a_centimetre(distance_m, replies_s):
    found = uwbphy.simulate_ranging(distance_m, 2, initiator_ppm=20, ppm=-20, ep_n0=5,
                                    reply=replies_s[0], final_reply=replies_s[1])
    assert distances(found) == pytest.approx([distance_m] * 2, abs=0.01)
    assert [each["clock_ppm"] for each in found] == pytest.approx([-40] * 2, abs=0.05)


def test_single_sided_ranges_are_corrected_and_as_sure_as_they_say():
    found = uwbphy.simulate_ranging(10, 30, initiator_ppm=-20, ppm=20, ep_n0=0, method="ss",
                                    reply=2e-3)
    rms_m = np.sqrt(np.mean(np.subtract(distances(found), 10) ** 2))
    assert rms_m < 0.02 and found[0]["deviation_m"] == pytest.approx(rms_m, rel=0.5)


@pytest.mark.parametrize("words", [
    (), ("--messages", "dw1000"), ("--profile", "hprf-6"), ("--simulate", "model=x410"),
    ("--multipath", "4a-cm3", "--ep-n0", 20)])
def test_two_responders_take_turns(words):
    found = ranges("--distance", "4,31", "--count", 2, "--ppm", 15, *words)
    found.sort(key=lambda each: each["responder"])
    assert distances(found) == pytest.approx([4, 4, 31, 31], abs=0.5 if 20 in words else 0.01)


@pytest.mark.parametrize("library", ["soapy", "uhd"])
def test_an_exchange_over_radios(library):
    found = over_radios(["--sp", 1, "--sts-key", KEY], library=library)
    assert distances(found) == pytest.approx([20] * 3, abs=0.01)
    assert [each["trusted"] for each in found] == [True] * 3


@pytest.mark.parametrize("trouble", ["late=5", "overflow=7.3e-3,overflow_length=1.5e-3"])
def test_a_radios_trouble_costs_ranges_and_spoils_none(trouble):
    found = ranges("--count", 12, "--simulate", trouble)
    good = [each for each in found if not each["failure"]]
    assert len(found) == 12 > len(good) > 2
    assert distances(good) == pytest.approx([10] * len(good), abs=0.01)


def test_too_short_a_reply_is_refused_with_the_shortest():
    shortest = re.search(r"give (\S+) s", command("range", "--reply", 1e-5, status=2).stderr)[1]
    assert distances(ranges("--reply", shortest, "--count", 3)) == pytest.approx([10] * 3, abs=0.01)


def test_the_narrowband_link_hops_and_steers_packets_that_are_too_weak_to_find(tmp_path):
    found = ranges("--phy", "mms", "--code", 27, "--rsf", 8, "--ep-n0", -25, "--ppm", 19,
                   "--initiator-ppm", -18, "--nb-seed", 123, "--count", 4, "--pcap", "a.pcapng")
    assert distances(found) == pytest.approx([10] * 4, abs=0.08)
    tuned_khz = dict.fromkeys(row[0] for row in tshark(tmp_path / "a.pcapng", "wpan-tap.ch_freq"))
    assert [(khz - 5726250) / 2500 for khz in map(float, tuned_khz) if khz < 7e6] == [16, 39, 5, 1]


@pytest.mark.parametrize("words, tolerance_m", [((), 0.005), (("--method", "ss"), 0.02),
                                                (("--messages", "dw1000"), 0.01)])
def test_the_exchanges_in_a_recording(words, tolerance_m):
    beside = {"distance": 20 if "dw1000" in words else 0}
    record_exchanges(words, 2, **beside)
    assert distances(ranges("air.sigmf-meta")) == pytest.approx([20] * 2, abs=tolerance_m)


def test_the_blocks():
    graph = gr.top_block()
    initiator = uwbphy.initiator(simulated(ppm=12), count=3)
    responder = uwbphy.responder(simulated(distance=8), count=3)
    stores = [store_of(graph, initiator, "range"), store_of(graph, responder, "range")]
    frames = store_of(graph, responder, "frames")
    run(graph)
    for store in stores:
        found = [pmt.to_python(store.get_message(n)) for n in range(store.num_messages())]
        assert distances(found) == pytest.approx([8] * 3, abs=0.01)
    kinds = [uwbphy.RangingMessage.parse(psdu).kind.name for _, psdu in frames_in(frames)]
    assert kinds[:4] == ["poll", "response", "final", "report"]


def test_nobody_answers():
    result = command("range", "--radio", simulated(peers=1), "--count", 2)
    assert result.stdout.count("no response came") == 2


@pytest.mark.parametrize("arguments", [(-1,), ("12",), (3, 0)])
def test_a_simulation_that_makes_no_sense_is_refused(arguments):
    with pytest.raises(uwbphy.InputError):
        uwbphy.simulate_ranging(*arguments)


@pytest.mark.parametrize("model", ["cm1", "4a-cm3", "4a-cm8"])
def test_the_deviation_of_a_distance_holds_among_echoes(model):
    found = [uwbphy.simulate_ranging(10, 1, multipath=model, seed=seed, ep_n0=5)[0]
             for seed in range(12)]
    scores = np.array([(each["distance_m"] - 10) / each["deviation_m"] for each in found])
    assert np.sum(np.abs(scores) > 3) <= 1 and np.sqrt(np.mean(scores ** 2)) > 0.25


def test_a_strong_frames_residue_does_not_delay_the_answer():
    found = uwbphy.simulate_ranging(10, 6, environment="cheap-radio", ep_n0=25)
    assert [each["distance_m"] for each in found] == pytest.approx([10] * 6, abs=0.05)


def test_a_large_deviation_reaches_the_other_side():
    """In a message it has one octet and an exponent, and the octet alone ends at 30 cm."""
    found, = uwbphy.simulate_ranging(10, 1, multipath="4a-cm8", ep_n0=0, seed=1)
    assert found["deviation_m"] > 0.6 and abs(found["distance_m"] - 10) < 3 * found["deviation_m"]
