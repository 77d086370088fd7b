"""Every mode decodes, and the reports measure what was sent."""
import numpy as np
import pytest
from gnuradio import uwbphy
from gnuradio.uwbphy import _core

from support import PAYLOAD, RATE_HZ, noise, other_transmitter, payloads

RATES = [(4, 0.11), (4, 0.85), (4, 1.7), (4, 6.81), (16, 0.11), (16, 0.85), (16, 6.81),
         (16, 27.24), (64, 0.11), (64, 0.85), (64, 6.81), (64, 27.24)]
SFDS = ["0", "1", "2", "3", "4", "long", "dw8", "dw16", "dw64"]


def over_the_air(payload=PAYLOAD, rate_hz=RATE_HZ, ep_n0=14, ppm=40, to_receiver=None, **options):
    sent = uwbphy.transmit(payload, rate_hz, **options)
    received = uwbphy.apply_channel(np.concatenate([np.zeros(12345), sent]), rate_hz, ep_n0=ep_n0,
                                    ppm=ppm, **options)
    frame, = uwbphy.receive(received, rate_hz, **(options if to_receiver is None else to_receiver))
    assert frame.psdu[:len(payload)] == payload and frame.fcs_ok is not False
    return frame


@pytest.mark.parametrize("code", range(1, 25))
def test_every_code(code):
    frame = over_the_air(code=code, ppm=(-1) ** code * 40)
    assert (frame.code, frame.prf) == (code, 16 if code <= 8 else 64)


@pytest.mark.parametrize("preamble_id", range(1, 49))
def test_every_802_15_8_preamble(preamble_id):
    frame = over_the_air(preamble_id=preamble_id, pac_channel=1 + preamble_id % 9, sfd="dw8",
                         prf=(16, 64)[preamble_id % 2], phr="extended", pulse="butterworth")
    assert (frame.preamble_id, frame.pac_channel) == (preamble_id, 1 + preamble_id % 9)


@pytest.mark.parametrize("sfd", SFDS)
@pytest.mark.parametrize("psr", [16, 64, 4096])
def test_every_sfd_after_any_sync_length(sfd, psr):
    frame = over_the_air(sfd=sfd, psr=psr, ep_n0=0, to_receiver={"sfd": sfd, "psr": min(psr, 64)})
    assert (frame.sfd, frame.psr) == (sfd, psr)


@pytest.mark.parametrize("prf, rate", RATES)
@pytest.mark.parametrize("fast_phr", [False, True])
def test_the_header_gives_the_rate(prf, rate, fast_phr):
    both = {"prf": prf, "code": 9 if prf == 64 else 3, "fast_phr": fast_phr}
    frame = over_the_air(rate=rate, ranging=True, to_receiver=both, **both)
    assert (frame.rate, frame.ranging, frame.fast_phr) == (rate, True, fast_phr and rate > 1)


@pytest.mark.parametrize("sent, expected", [
    ({"sfd": "long"}, {}), ({"sfd": "dw64", "rate": 0.85}, {"rate": 0.11}), ({}, {"rate": 0.11}),
    ({"rate": 27.24, "fast_phr": True}, {"rate": 6.81})])
@pytest.mark.parametrize("ep_n0", [15, 60])
def test_a_header_is_not_read_at_the_wrong_rate(sent, expected, ep_n0):
    random = np.random.default_rng(ep_n0)
    for seed in range(15):
        over_the_air(random.bytes(125), 500e6, ep_n0, code=3, seed=seed, **sent,
                     to_receiver={"code": 3, **sent, **expected})


@pytest.mark.parametrize("code", [3, 9, 10, 11])
@pytest.mark.parametrize("ep_n0", [-4, 2, 8, 20])
def test_a_slow_header_is_not_misread_as_a_faster_one(code, ep_n0):
    for size in range(4):
        over_the_air(bytes(size), ep_n0=ep_n0 + 6 * (code < 9), rate=0.11, code=code, seed=size,
                     to_receiver={"code": code})


@pytest.mark.parametrize("prf, rate", [(prf, rate) for prf, rate in RATES if rate > 0.11])
@pytest.mark.parametrize("ppm", [-40, 40])
def test_the_longest_frames(prf, rate, ppm):
    over_the_air(np.random.default_rng(1).bytes(1021), prf=prf, code=9 if prf == 64 else 3,
                 rate=rate, phr="extended", ppm=ppm)


@pytest.mark.parametrize("channel", range(16))
def test_every_channel(channel):
    frame = over_the_air(rate_hz=2.5e9, channel=channel, code=13, ep_n0=0)
    assert frame.channel == channel and frame.clock_ppm == pytest.approx(40, abs=0.3)
    assert frame.ep_n0_db == pytest.approx(0, abs=0.5)


@pytest.mark.parametrize("fcs, size", [("none", 0), ("none", 127), ("16", 0), ("32", 123)])
def test_the_shortest_and_longest_psdu_of_each_fcs(fcs, size):
    frame = over_the_air(bytes(size), fcs=fcs)
    assert frame.fcs_ok is (None if fcs == "none" else True)
    assert len(frame.psdu) == size + {"none": 0, "16": 2, "32": 4}[fcs]


@pytest.mark.parametrize("rate_hz", [491.52e6, 499.2e6, 500e6, 737.28e6, 1e9, 1250e6, 7.3e9])
def test_another_transmitter_at_any_sample_rate(rate_hz):
    first_peak_s, ppm = 17.123456e-6, -37
    samples = other_transmitter(uwbphy.chips(PAYLOAD), rate_hz, first_peak_s, ppm, ppm * 7987.2)
    frame, = uwbphy.receive(samples + noise(len(samples), 3), rate_hz)
    assert payloads([frame]) == [PAYLOAD]
    assert frame.cfo_hz == pytest.approx(ppm * 7987.2, abs=500)
    assert frame.clock_ppm == pytest.approx(ppm, abs=0.1)
    assert frame.rmarker_s == pytest.approx(
        first_peak_s + 72 * 508 / (499.2e6 * (1 + ppm * 1e-6)), abs=50e-12)
    if rate_hz > 700e6:
        assert frame.ep_n0_db == pytest.approx(3, abs=0.5)
        assert frame.level_dbfs == pytest.approx(10 * np.log10(64 / 508 * 499.2e6 / rate_hz),
                                                 abs=0.3)


@pytest.mark.parametrize("clock_ppm, carrier_ppm", [(40, -40), (-40, 0), (0, 40)])
def test_a_long_frame_whose_carrier_and_clock_disagree(clock_ppm, carrier_ppm):
    payload = bytes(range(125))
    samples = other_transmitter(uwbphy.chips(payload, rate=0.85), RATE_HZ, 9e-6, clock_ppm,
                                carrier_ppm * 7987.2)
    frame, = uwbphy.receive(samples + noise(len(samples), -5))
    assert payloads([frame]) == [payload]
    assert frame.clock_ppm == pytest.approx(clock_ppm, abs=0.1)


def test_the_rmarker_is_on_a_first_path_that_is_not_the_strongest():
    chips = uwbphy.chips(PAYLOAD)
    direct = other_transmitter(chips, RATE_HZ, 9e-6)
    echo = other_transmitter(chips, RATE_HZ, 9.0203e-6)[:len(direct)]
    frame, = uwbphy.receive(0.32j * direct + echo + noise(len(direct), 5), cir=True)
    assert frame.rmarker_s == pytest.approx(9e-6 + 72 * 508 / 499.2e6, abs=0.1e-9)
    strongest_tap = np.argmax(np.abs(frame.cir["taps"]))
    assert (strongest_tap - frame.cir["first_path_tap"]) / frame.cir["tap_rate_hz"] == \
        pytest.approx(20.3e-9, abs=0.6e-9)


@pytest.mark.parametrize("ep_n0, rate_hz, options", [
    (-5.5, 998.4e6, {}), (-5.3, 737.28e6, {}), (-4, 491.52e6, {"bandwidth": 400e6, "bits": 16}),
    (-3.5, 998.4e6, {"multipath": "cm3"}), (-4.5, 998.4e6, {"dc": 20, "tone": 20}),
    (-13, 998.4e6, {"rate": 0.85, "psr": 256, "sfd": "dw16"})])
def test_sensitivity_has_not_slipped(ep_n0, rate_hz, options):
    """A short run; bench/sensitivity.py has the long ones."""
    counts = _core.ErrorRateRun(_core.Settings(options), rate_hz, 20, 40).run(ep_n0, 0, 300)
    assert counts.lost <= 3 and counts.wrong == 0


def test_the_ideal_receiver_loses_one_percent_where_theory_has_it():
    counts = _core.ErrorRateRun(_core.Settings({}), RATE_HZ, 20, 0).run_ideal(-6.5, 0, 20000)
    assert 0.007 < counts.lost / counts.sent < 0.014
