"""Reception from the power alone."""
import numpy as np
import pytest
from gnuradio import uwbphy
from gnuradio.uwbphy import _core

from support import (CHIP_RATE_HZ, PAYLOAD, RATE_HZ, command, flags, noise, payloads, pulses_at,
                     reports, shared)

BPM = {"sfd": 0, "rate": 0.85}
OOK = {"phy": "ook", "psr": 8, "rate": 0.437}


def with_random_phases(options, ep_n0_db, rate_hz=RATE_HZ, ppm=35, payload=PAYLOAD):
    where, = np.nonzero(uwbphy.chips(payload, **options))
    chip_rate_hz = (1e6 if "phy" in options else CHIP_RATE_HZ) * (1 + ppm * 1e-6)
    phases = np.exp(2j * np.pi * np.random.default_rng(5).random(len(where)))
    samples = pulses_at(5e-6 + where / chip_rate_hz, phases, rate_hz, 30e-6)
    return samples + noise(len(samples), ep_n0_db)


def detected(samples, options, rate_hz=RATE_HZ):
    return uwbphy.receive(samples, rate_hz, detector="energy", **options)


@pytest.mark.parametrize("options, ep_n0_db", [
    (OOK, 13), ({"phy": "ook", "psr": 32}, 5), (BPM, 1), ({"sfd": 0}, 7),
    ({"sfd": 0, "rate": 27.24}, 14), (BPM | {"code": 3}, 5), (BPM | {"code": 3, "prf": 4}, 9),
    ({"sfd": "long", "rate": 0.11, "psr": 1024}, -3), ({"sfd": 0, "fast_phr": True}, 8)], ids=str)
def test_pulses_of_any_phase(options, ep_n0_db):
    frame, = detected(with_random_phases(options, ep_n0_db), options)
    assert (frame.psdu[:-2], frame.detector, frame.cfo_hz) == (PAYLOAD, "energy", None)
    assert (frame.clock_ppm, frame.ep_n0_db) == (pytest.approx(35, abs=3),
                                                 pytest.approx(ep_n0_db, abs=1))


def test_the_coherent_ook_receiver_falls_back_on_the_pulses_sizes():
    frame, = uwbphy.receive(with_random_phases(OOK, 13), **OOK)
    assert frame.fcs_ok and frame.cfo_hz is None


@pytest.mark.parametrize("options", [OOK, BPM], ids=str)
def test_nothing_but_the_power_counts(options):
    samples = with_random_phases(options, 14)
    from_power, = detected(np.abs(samples) ** 2, options)
    frame, = detected(samples, options)
    assert from_power.psdu == frame.psdu and from_power.ep_n0_db is None
    assert from_power.rmarker_s == pytest.approx(frame.rmarker_s, abs=1e-13)


@pytest.mark.parametrize("preamble_id", [1, 11, 21, 28, 31, 34, 38, 41, 44, 46, 47])
def test_every_802_15_8_code(preamble_id):
    options = BPM | {"preamble_id": preamble_id, "prf": 16}
    sent = uwbphy.apply_channel(uwbphy.transmit(PAYLOAD, **options), ep_n0=18, ppm=-30)
    assert payloads(detected(sent, options)) == [PAYLOAD]


@pytest.mark.parametrize("options, ep_n0_db", [(OOK, 9.5), ({"sfd": 0}, 4.5), (BPM, -1.5)], ids=str)
def test_it_is_near_a_detector_that_is_told_the_timing(options, ep_n0_db):
    run = _core.ErrorRateRun(_core.Settings(options | {"detector": "energy"}), RATE_HZ, 20, 40)
    assert run.run(ep_n0_db, 0, 60).lost < run.run_ideal(ep_n0_db - 1.5, 0, 60).lost


@pytest.mark.parametrize("ppm", [-40, 40])
def test_the_longest_bpm_frame(ppm):
    options, payload = BPM | {"phr": "extended"}, np.random.default_rng(1).bytes(1021)
    sent = uwbphy.apply_channel(uwbphy.transmit(payload, **options), ep_n0=2, ppm=ppm)
    assert payloads(detected(sent, options)) == [payload]


@pytest.mark.parametrize("options", [OOK, BPM], ids=str)
@pytest.mark.parametrize("name, law, gain", [("scope.ri8", 1, 1), ("scope.sigmf-meta", 2, -1)])
def test_an_oscilloscope_behind_a_diode(options, name, law, gain):
    """It has an offset and a video filter, and may be upside down."""
    video = np.convolve(np.abs(with_random_phases(options, 22, 2e9)) ** law, np.hanning(12))[::4]
    uwbphy.write_recording(name, gain * 0.5 * video / video.max() - 0.3, 500e6,
                           format="ri8" if law == 1 else "ri16")
    words = [name, "--sample-rate", "500M", *flags(options)]
    frame, = reports(*words, "--detector", "energy")
    assert frame["psdu"][:-4] == PAYLOAD.hex()
    assert "good" in command("rx", *words, "--detector", "energy", "--plot", "a.png").stdout


def test_matlabs_frame():
    frame, = uwbphy.receive_file(shared("data/matlab-frame/frame.cf32"), "998.4M", sfd=0,
                                 detector="energy")
    assert frame.psdu == shared("data/matlab-frame/psdu.bin").read_bytes()


def test_another_code_and_noise_give_nothing():
    samples = np.concatenate([with_random_phases(BPM | {"code": 10}, 10), noise(5_000_000, 10)])
    assert detected(samples, BPM) == []


@pytest.mark.parametrize("words, name", [
    ((), "--sfd 2"), (("--sfd", "dw8"), "--sfd dw8"), (("--sfd", 0, "--sp", 1), "--sp 1"),
    (("--sfd", 0, "--code", 3, "--rate", 27.24), "--rate 27.24"), (("--phy", "hprf"), "--phy hprf"),
    (("--phy", "mms"), "--phy mms"), (("--phy", "oqpsk"), "--phy oqpsk")])
def test_what_it_cannot_serve_is_refused_by_name(words, name):
    noise(100, 0).tofile("a.cf32")
    assert name in command("rx", "a.cf32", "--sample-rate", RATE_HZ, "--detector", "energy", *words,
                           status=2).stderr
