"""Signals as they really come."""
import pickle

import numpy as np
import pytest
from gnuradio import uwbphy

from support import PAYLOAD, noise, noisy_frames, payloads


@pytest.mark.parametrize("scale", [1e-7, 1e-3, 30000, 1e6])
def test_the_scale_changes_nothing(scale):
    samples = noisy_frames()
    plain, scaled = uwbphy.receive(samples), uwbphy.receive(samples * scale)
    assert payloads(scaled) == [PAYLOAD] * 2
    assert scaled[1].rmarker_s == pytest.approx(plain[1].rmarker_s, abs=1e-12)
    assert scaled[1].ep_n0_db == pytest.approx(plain[1].ep_n0_db, abs=0.02)


@pytest.mark.parametrize("value", [0, np.nan, np.inf, 1e30, 1e9])
@pytest.mark.parametrize("start", [30_000, 70_000, 80_000, 110_000])
def test_bad_samples_in_one_frame_spare_the_next(value, start):
    samples = noisy_frames()
    samples[start:start + 6000] = value
    assert payloads(uwbphy.receive(samples))[-1] == PAYLOAD
    assert uwbphy.receive(samples)[-1].rmarker_s > 200e-6


def test_frames_from_the_very_first_to_the_very_last_sample():
    frame = np.trim_zeros(uwbphy.transmit(PAYLOAD, frame_gap=0))
    assert payloads(uwbphy.receive(np.tile(frame, 5)[14:])) == [PAYLOAD] * 5


@pytest.mark.parametrize("kept_s", [30e-6, 69e-6, 85e-6, 120e-6, 900e-6])
def test_a_frame_cut_short_spares_the_one_right_behind(kept_s):
    broken = uwbphy.transmit(bytes(range(125)), rate=0.85)[:int(kept_s * 998.4e6)]
    sent = np.concatenate([broken, np.zeros(3000), uwbphy.transmit(PAYLOAD)])
    assert payloads(uwbphy.receive(uwbphy.apply_channel(sent, ep_n0=5, ppm=9))) == [PAYLOAD]


@pytest.mark.parametrize("size", [0, 1, 3000, 40_000, 75_000, 96_000, 105_000])
def test_a_stream_that_ends_early_gives_no_good_frame(size):
    assert payloads(uwbphy.receive(uwbphy.transmit(PAYLOAD)[:size])) == []


def test_silence_after_a_header_is_no_frame_of_zeros():
    """Zeros are a codeword of both codes, and their CRC-16 is zero."""
    assert uwbphy.receive(uwbphy.transmit(b"\x01")[:95_000]) == []


def test_noise_with_dc_and_a_tone_gives_nothing():
    samples = noise(20_000_000, 0) + 10
    samples += 10 * np.exp(0.3j * np.arange(len(samples)))
    receiver = uwbphy.StreamReceiver()
    assert receiver.push(samples) + receiver.finish() == []
    assert receiver.counts().preambles == 0 and "a tone at +48 MHz" in receiver.advice()


def test_a_comb_of_tones():
    samples = uwbphy.apply_channel(np.tile(uwbphy.transmit(PAYLOAD), 3), ep_n0=0)
    for line in range(-10, 11):
        samples += np.exp(2j * np.pi * line / 26 * np.arange(len(samples)) + 1j * line ** 2)
    assert payloads(uwbphy.receive(samples)) == [PAYLOAD] * 3


@pytest.mark.parametrize("sent, expected, channel", [
    (10, 9, {"ep_n0": 10}), (10, 9, {"ep_n0": 30}), (11, 9, {"ep_n0": 20, "multipath": "cm1"}),
    (4, 3, {"ep_n0": 20})])
def test_many_frames_of_another_code_give_no_frame_and_the_right_hint(sent, expected, channel):
    samples = np.tile(uwbphy.transmit(PAYLOAD, code=sent), 100)
    receiver = uwbphy.StreamReceiver(code=expected)
    assert receiver.push(uwbphy.apply_channel(samples, ppm=7, **channel)) + receiver.finish() == []
    assert f"does not have --code {expected}" in receiver.advice()


def test_frames_can_be_pickled():
    frame, = uwbphy.receive(uwbphy.transmit(PAYLOAD))
    assert pickle.loads(pickle.dumps(frame)).to_json() == frame.to_json()


def test_a_mirrored_recording_decodes_and_the_swap_undoes_it():
    samples = noisy_frames(1)
    swapped = samples.imag + 1j * samples.real
    plain, = uwbphy.receive(samples)
    mirrored, = uwbphy.receive(swapped)
    mended, = uwbphy.receive(swapped, swap_iq=True)
    assert plain.psdu == mirrored.psdu == mended.psdu
    assert mirrored.cfo_hz == pytest.approx(-plain.cfo_hz, abs=5)
    assert mended.cfo_hz == pytest.approx(plain.cfo_hz, abs=5)
    assert mended.rmarker_s == pytest.approx(plain.rmarker_s, abs=1e-12)


@pytest.mark.parametrize("gain", [0.3, 3])
def test_data_at_another_level_than_the_preamble(gain):
    sent = uwbphy.transmit(PAYLOAD)
    sent[73_160:] *= gain
    assert payloads(uwbphy.receive(uwbphy.apply_channel(sent, ep_n0=9, ppm=30))) == [PAYLOAD]


def test_a_wandering_oscillator():
    payload = bytes(range(125))
    samples = uwbphy.apply_channel(uwbphy.transmit(payload, rate=0.85), ep_n0=-8)
    time_s = np.arange(len(samples)) / 998.4e6
    walk = np.cumsum(np.random.default_rng(5).normal(0, 4e-4, len(samples)))
    samples *= np.exp(1j * (walk + np.pi * 1e6 * time_s ** 2))  # 1 kHz a millisecond
    assert payloads(uwbphy.receive(samples)) == [payload]


def test_integer_arrays_are_taken_as_they_are_and_real_ones_refused():
    pairs = (noisy_frames(1).view(np.float32) * 32767).astype(">i2").reshape(-1, 2)
    assert payloads(uwbphy.receive(pairs)) == [PAYLOAD]
    with pytest.raises(uwbphy.InputError, match="complex"):
        uwbphy.receive(np.ones(100))


def test_a_preamble_of_another_period_is_not_taken_for_noise():
    receiver = uwbphy.StreamReceiver()
    assert receiver.push(noisy_frames(3, 20, code=3)) + receiver.finish() == []
    assert "does not have --code 9" in receiver.advice()


@pytest.mark.parametrize("ep_n0", [3, 40])
@pytest.mark.parametrize("sent, expected, hint", [
    ({"code": 10}, {}, "does not have --code 9"), ({"code": 4}, {"code": 3}, "--code 3"),
    ({"sfd": "dw8"}, {}, "Try --sfd dw8"), ({}, {"sfd": 0}, "Try --sfd 2"),
    ({"phr": "extended"}, {}, "no header"), ({"fcs": 32}, {}, "another --fcs")])
def test_each_wrong_setting_gets_its_own_hint(ep_n0, sent, expected, hint):
    receiver = uwbphy.StreamReceiver(**expected)
    assert payloads(receiver.push(noisy_frames(3, ep_n0, **sent)) + receiver.finish()) == []
    assert hint in receiver.advice()
