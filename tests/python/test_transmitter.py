"""The transmitter against a separate model of the standard."""
import hashlib
import json
from pathlib import Path

import numpy as np
import pytest
from gnuradio import uwbphy

from support import PAYLOAD, RATE_HZ, ROOT, command, flags, other_transmitter, payloads

CASES = json.loads((ROOT / "tests/data/chips.json").read_text())


def test_no_case_is_left_out():
    assert len(CASES) == 170 and sum(case["name"].startswith("ieee") for case in CASES) == 93


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_chips_equal_the_vectors(case):
    payloads = [f"--hex={payload}" for payload in case["hex"]]
    command("tx", *flags(case["options"]), *payloads, "--chips", "chips.i8")
    chips = Path("chips.i8").read_bytes()
    assert (len(chips), hashlib.sha256(chips).hexdigest()) == (case["bytes"], case["sha256"])


@pytest.mark.parametrize("rate_hz", [998.4e6, 1250e6, 3.3e9])
def test_samples_equal_an_independent_shaping(rate_hz):
    sent = json.loads(command("tx", "--hex", PAYLOAD.hex(), "-o", "a.cf32", "--json",
                              "--sample-rate", rate_hz).stdout)
    ours = np.fromfile("a.cf32", np.complex64)
    first_peak_s = sent["rmarker_s"] - 72 * 508 / 499.2e6
    theirs = other_transmitter(uwbphy.chips(PAYLOAD), rate_hz, first_peak_s)
    theirs *= 0.4 * np.sqrt(rate_hz / 499.2e6) * np.exp(-0.6j * np.pi)
    assert np.linalg.norm(ours[:len(theirs)] - theirs) < 0.01 * np.linalg.norm(theirs)


@pytest.mark.parametrize("pulse", ["rrc", "butterworth"])
@pytest.mark.parametrize("channel", [4, 7, 9, 15])
@pytest.mark.parametrize("rate_hz", [491.52e6, 737.28e6, 998.4e6, 4e9])
def test_default_level_stays_within_full_scale(pulse, channel, rate_hz):
    samples = uwbphy.transmit(bytes(range(60)), rate_hz, rate=0.85, pulse=pulse, channel=channel)
    assert 0.3 < np.abs(samples).max() < 1


def test_a_users_pulse_is_sent_as_given():
    pulse = np.array([0.1, 0.6, 1, 0.6, 0.1]) * np.exp(1j)
    samples = uwbphy.transmit(PAYLOAD, pulse=pulse)
    peak = np.argmax(np.abs(samples[:30]))
    assert np.allclose(samples[peak - 2:peak + 3] / abs(samples[peak]), pulse, atol=0.01)
    assert payloads(uwbphy.receive(samples)) == [PAYLOAD]


@pytest.mark.parametrize("text", [
    "0.25\n1\n-0.5\n", "0.25,1,-0.5", "\ufeffI,Q\r\n0.25,0\r\n\r\n1,0\r\n-0.5,0\r\n",
    "My pulse\nre;im\n0,25;0\n1;0\n-0,5;0\n", "# taps\n(0.25+0j)\n(1+0j)\n(-0.5-0j)",
    "0,25\t0\n1\t0\n-0,5\t0\n", '"2.5e-1", "0"\n"1", "0"\n"-0.5", "0"\n',
    "Q,I\r0,0.25\r0,1\r0,-0.5\r"])
def test_a_pulse_file_reads_alike_however_it_was_saved(text):
    Path("pulse.csv").write_text(text, encoding="utf-8")
    assert np.array_equal(uwbphy.transmit(b"", RATE_HZ, pulse=Path("pulse.csv")),
                          uwbphy.transmit(b"", RATE_HZ, pulse=[0.25, 1, -0.5]))


@pytest.mark.parametrize("text, cause", [("1\n2\nx\n", "line 3"), ("0\n0\n", "zeros"),
                                         ("1,0\n2\n", "line 2"), ("1\nnan\n", "line 2"),
                                         ("I,Q\nn/a,0\n1,0\n", "line 2"), ("1\n(2)\n", "line 2"),
                                         ("#DIV/0!,1\n1,0\n", "line 1")])
def test_a_bad_pulse_file_is_refused_with_its_cause(text, cause):
    Path("pulse.csv").write_text(text)
    with pytest.raises(uwbphy.InputError, match=cause):
        uwbphy.transmit(b"", pulse="pulse.csv")


@pytest.mark.parametrize("prf", [16, 64])
def test_all_802_15_8_preambles_and_their_data_have_one_mean_power(prf):
    powers = []
    for preamble_id in range(1, 49):
        samples = uwbphy.transmit(bytes(range(99)), preamble_id=preamble_id, prf=prf, sfd=0,
                                  rate=0.85, frame_gap=0)
        assert np.abs(samples).max() < 1
        powers += [np.mean(np.abs(part) ** 2) for part in (samples[:40_000], samples[-800_000:])]
    assert 10 * np.log10(max(powers) / min(powers)) < 0.15


def test_equal_pulses_keeps_the_level_of_a_pulse():
    assert np.array_equal(uwbphy.transmit(PAYLOAD, preamble_id=45, sfd=0, equal_pulses=True),
                          uwbphy.transmit(PAYLOAD, code=9, sfd=0))


@pytest.mark.parametrize("options, cause", [
    ({"pulse": np.hanning(12)}, "narrower than the 500 MHz"), ({"channel": 0}, "leaves the"),
    ({"pac_channel": 6, "carrier": 7e9}, "no mandatory"),
    ({"pac_channel": 1, "pulse": [1], "pulse_rate": 2e9}, "leaves 802.15.8 band 1")])
def test_the_band_plan_is_held_against_the_pulse(options, cause):
    with pytest.warns(UserWarning, match=cause):
        uwbphy.transmit(b"", phy="ook", psr=8, **options)
