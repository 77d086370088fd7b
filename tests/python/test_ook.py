"""The OOK mode of 802.15.8."""
import json

import numpy as np
import pytest
from gnuradio import uwbphy
from gnuradio.uwbphy import _core

from support import PAYLOAD, RATE_HZ, command, noise, payloads, pulses_at, shared, tshark

FAST = {"phy": "ook", "psr": 8, "rate": 0.437}


def from_another(payload=PAYLOAD, ep_n0_db=14, ppm=0, cfo_hz=0, rate_hz=RATE_HZ, seed=0, **options):
    """The first chip is at 7.3 µs."""
    where, = np.nonzero(uwbphy.chips(payload, **options))
    signs = np.random.default_rng(seed).choice([-1, 1], len(where))
    times_s = 7.3e-6 + where * 1e-6 / (1 + ppm * 1e-6)
    samples = pulses_at(times_s, signs * np.exp(2j * np.pi * cfo_hz * times_s), rate_hz, 20e-6)
    return samples + noise(len(samples), ep_n0_db, seed)


def test_the_gold_sequences_equal_the_specification():
    for number, text in json.loads(shared("spec/tables.json").read_text())["ook_preambles"].items():
        assert "".join(map(str, uwbphy.chips(b"", phy="ook", preamble_id=number)[:31])) == text


@pytest.mark.parametrize("preamble_id", range(1, 34))
def test_every_sequence_from_another_transmitter(preamble_id):
    options = FAST | {"preamble_id": preamble_id}
    ppm = 2.4 * preamble_id - 40
    frame, = uwbphy.receive(from_another(ppm=ppm, cfo_hz=7987.2 * ppm, seed=preamble_id, **options),
                            **options)
    assert (frame.psdu[:-2], frame.preamble_id, frame.psr) == (PAYLOAD, preamble_id, 8)
    assert frame.rmarker_s == pytest.approx(7.3e-6 + 279e-6 / (1 + ppm * 1e-6), abs=60e-12)
    assert frame.rmarker_counts == pytest.approx(frame.rmarker_s * 64e9, abs=1)
    assert (frame.clock_ppm, frame.ep_n0_db) == (pytest.approx(ppm, abs=0.02),
                                                 pytest.approx(14, abs=0.7))


@pytest.mark.parametrize("psr, rate, phr", [(32, 0.055, "standard"), (64, 0.109, "extended"),
                                            (128, 0.218, "standard"), (256, 0.437, "extended"),
                                            (512, 0.437, "standard")])
def test_the_header_names_the_rate_after_any_sync_length(psr, rate, phr):
    sent = from_another(ppm=33, phy="ook", psr=psr, rate=rate, phr=phr, ranging=True)
    frame, = uwbphy.receive(sent, phy="ook", psr=32, phr=phr)
    assert (frame.psdu[:-2], frame.psr, frame.rate) == (PAYLOAD, psr, rate)
    assert frame.ranging == (phr == "standard")


@pytest.mark.parametrize("options, ep_n0_db, frames", [({"phy": "ook", "psr": 32}, 3, 20),
                                                       (FAST, 12, 100),
                                                       (FAST | {"multipath": "cm3"}, 13, 40)])
def test_sensitivity(options, ep_n0_db, frames):
    run = _core.ErrorRateRun(_core.Settings(options), RATE_HZ, 20, 40)
    assert run.run(ep_n0_db, 0, frames).lost <= 1


@pytest.mark.parametrize("rate_hz, pulse", [(491.52e6, "rrc"), (2.5e9, "butterworth"),
                                            (RATE_HZ, np.exp(0.1j * np.arange(-10, 11) ** 2))])
def test_the_receiver_learns_the_pulse(rate_hz, pulse):
    sent = uwbphy.transmit(PAYLOAD, rate_hz, pulse=pulse, **FAST)
    air = uwbphy.apply_channel(sent, rate_hz, phy="ook", pulse=pulse, ep_n0=15, ppm=-38)
    assert payloads(uwbphy.receive(air, rate_hz, **FAST)) == [PAYLOAD]


def test_the_pulses_have_both_signs_and_stay_within_full_scale():
    peaks = uwbphy.transmit(PAYLOAD, 1e9, **FAST).real
    assert 0.3 < peaks.max() < 1 and abs(np.sum(peaks > 0.3) - np.sum(peaks < -0.3)) < 80


@pytest.mark.parametrize("payload", [bytes(17) + b"\1", bytes(120) + b"end"])
def test_timing_outlasts_a_run_of_zeros(payload):
    sent = from_another(payload, ppm=-37, cfo_hz=-37 * 7987.2, **FAST | {"rate": 0.218})
    sent = np.concatenate([sent, noise(1_500_000, 14)])
    assert payloads(uwbphy.receive(sent, **FAST)) == [payload]


def test_two_networks_at_once():
    mine, other = (from_another(bytes([n] * 9), 17, ppm, preamble_id=n, seed=n, **FAST)
                   for n, ppm in ((4, 3), (29, -11)))
    both = np.concatenate([mine, np.zeros(len(other))])
    both[90_437:90_437 + len(other)] += other
    for number, expected in ((4, 1), (29, 1), (5, 0)):
        assert payloads(uwbphy.receive(both, preamble_id=number, **FAST)) == \
            [bytes([number] * 9)] * expected


@pytest.mark.parametrize("detector", ["coherent", "energy"])
def test_a_frame_behind_one_that_broke_off_with_any_cut(detector):
    broken = from_another(bytes(range(125)), 16, **FAST)[:900_000]
    samples = np.concatenate([broken, from_another(ep_n0_db=16, **FAST), noise(3_000_000, 16)])
    samples[1_500_000:1_500_003] = np.nan, np.inf, 1e11
    receiver = uwbphy.StreamReceiver(detector=detector, **FAST)
    pieces = np.array_split(samples, 777)
    frames = [frame for piece in pieces for frame in receiver.push(piece)] + receiver.finish()
    assert payloads(frames) == [PAYLOAD] and receiver.counts().cut_frames == 1
    assert list(map(dict, frames)) == list(map(dict, uwbphy.receive(samples, detector=detector,
                                                                    **FAST)))


@pytest.mark.parametrize("detector", ["coherent", "energy"])
@pytest.mark.parametrize("scale", [1e-7, 1e6])
def test_a_noiseless_frame_at_the_first_sample_and_any_scale(detector, scale):
    sent = uwbphy.transmit(PAYLOAD, frame_gap=0, **FAST) * np.float32(scale)
    assert payloads(uwbphy.receive(sent, detector=detector, **FAST)) == [PAYLOAD]


def test_noise_gives_nothing_and_says_what_to_try():
    receiver = uwbphy.StreamReceiver(**FAST)
    assert receiver.push(noise(10_000_000, 0)) + receiver.finish() == []
    assert receiver.counts().preambles == 0 and "--preamble-id 1" in receiver.advice()


def test_the_demo_reaches_wireshark(tmp_path):
    command("demo", "--profile", "802.15.8-ook-fast", "-o", ".")
    assert tshark(tmp_path / "frames.pcapng", "wpan.fcs_ok") == [["1"]] * 5


@pytest.mark.parametrize("method", ["ds", "ss"])
def test_two_way_ranging(method):
    found, = uwbphy.simulate_ranging(80, 1, ppm=18, initiator_ppm=-9, ep_n0=18, method=method,
                                     **FAST)
    assert found["distance_m"] == pytest.approx(80, abs=0.03)


@pytest.mark.parametrize("options, cause", [({"preamble_id": 34}, "1 to 33"),
                                            ({"rate": 0.11}, "0.109"),
                                            ({"phr": "dynamic"}, "hprf")])
def test_what_cannot_be_built_is_refused(options, cause):
    with pytest.raises(uwbphy.InputError, match=cause):
        uwbphy.chips(b"", phy="ook", **options)


def test_the_command_writes_the_pulses_that_python_does():
    command("tx", "--profile", "802.15.8-ook-fast", "--hex", PAYLOAD.hex(), "-o", "a.cf32",
            "--sample-rate", RATE_HZ, "--frame-gap", 0)
    assert np.array_equal(np.fromfile("a.cf32", np.complex64),
                          uwbphy.transmit(PAYLOAD, profile="802.15.8-ook-fast", frame_gap=0))
