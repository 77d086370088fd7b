"""The narrowband link."""
import numpy as np
import pytest
from gnuradio import uwbphy
from gnuradio.uwbphy import _core

from support import PAYLOAD, ROOT, command, noise, payloads, reports, simulated, tshark

CARRIER_HZ = 5733.75e6
START_S = 300.13e-6


def half_sines(payload, rate_hz, ppm):
    """Modulates without the project's code."""
    chips = uwbphy.chips(payload, phy="oqpsk")
    time_s = np.arange(int((len(chips) / 2e6 + 1e-3) * rate_hz)) / rate_hz
    place = (time_s - START_S) * 2e6 * (1 + ppm * 1e-6)  # in chips, from the first one's peak
    rails = []
    for rail in (0, 1):
        index = np.round((place - rail) / 2).astype(int) * 2 + rail
        is_on = (index >= 0) & (index < len(chips))
        rails.append(is_on * chips[index % len(chips)] * np.cos(np.pi / 2 * (place - index)))
    turns = ppm * 1e-6 * CARRIER_HZ * time_s + 0.4
    return ((rails[0] + 1j * rails[1]) * np.exp(2j * np.pi * turns)).astype(np.complex64)


@pytest.mark.parametrize("rate_hz", [2.4e6, 4e6, 5e6, 20e6])
@pytest.mark.parametrize("ppm", [-40, 40])
def test_the_longest_frame_from_another_transmitter(rate_hz, ppm):
    payload = bytes(range(125))
    samples = half_sines(payload, rate_hz, ppm)
    samples += noise(len(samples), 6 - 10 * np.log10(rate_hz / 1e6)) + 3
    frame, = uwbphy.receive(samples, rate_hz, phy="oqpsk")
    assert payloads([frame]) == [payload]
    assert frame.rmarker_s == pytest.approx(START_S + 160e-6 / (1 + ppm * 1e-6), abs=30e-9)
    assert frame.clock_ppm == pytest.approx(ppm, abs=0.01)


def test_it_is_within_one_and_a_half_decibels_of_the_ideal_receiver():
    run = _core.ErrorRateRun(_core.Settings({"phy": "oqpsk"}), 4e6, 20, 40)
    assert run.run(-2, 0, 400).lost < run.run_ideal(-3.5, 0, 400).lost


@pytest.mark.parametrize("rate_hz", [10e6, 40e6])
def test_the_transmitter_meets_the_mask(rate_hz):
    sender = uwbphy.StreamTransmitter(rate_hz, phy="oqpsk")
    samples = np.concatenate([sender.send(np.random.default_rng(n).bytes(125)) for n in range(4)])
    size = round(1.5 * rate_hz / 100e3)  # a Hann window of 100 kHz
    segments = samples[:len(samples) // size * size].reshape(-1, size) * np.hanning(size)
    power = np.mean(np.abs(np.fft.fft(segments)) ** 2, axis=0)
    offset_hz = np.abs(np.fft.fftfreq(size, 1 / rate_hz))
    assert power[offset_hz > 3.5e6].max() < power[offset_hz <= 1e6].max() / 100


def test_frames_reach_wireshark(tmp_path):
    command("tx", "--phy", "oqpsk", "--hex", PAYLOAD.hex(), "--count", 3, "--ep-n0", 3, "--ppm", 30,
            "--sample-rate", "4M", "--nb-channel", 77, "-o", "a.sigmf-meta")
    frames = reports("a.sigmf-meta", "--phy", "oqpsk", "--pcap", "a.pcapng")
    assert [frame["clock_ppm"] for frame in frames] == pytest.approx([30] * 3, abs=0.05)
    assert tshark(tmp_path / "a.pcapng", "wpan.seq_no", "wpan.fcs_ok") == [["7", "1"]] * 3


def test_any_cut_gives_the_same_reports():
    sent = np.tile(uwbphy.transmit(PAYLOAD, 4e6, phy="oqpsk"), 3)
    samples = uwbphy.apply_channel(sent, 4e6, phy="oqpsk", ep_n0=2, ppm=-31)
    whole = [frame.to_json() for frame in uwbphy.receive(samples, 4e6, phy="oqpsk")]
    for size in (1, 777):
        receiver = uwbphy.StreamReceiver(4e6, phy="oqpsk")
        frames = [frame for first in range(0, len(samples), size)
                  for frame in receiver.push(samples[first:first + size])] + receiver.finish()
        assert len(whole) == 3 and [frame.to_json() for frame in frames] == whole


def test_noise_and_broken_samples_give_no_frame_and_cost_none():
    frame = uwbphy.transmit(PAYLOAD, 4e6, phy="oqpsk")
    samples = np.concatenate([noise(4_000_000, 10), [np.nan, np.inf] * 50, np.zeros(9999),
                              frame[:2000], np.zeros(3000), frame])
    assert payloads(uwbphy.receive(samples, 4e6, phy="oqpsk")) == [PAYLOAD]


def test_a_narrow_radio_carries_it_and_not_uwb():
    radio = simulated(master_clock_rate=5e6)
    command("tx", "--phy", "oqpsk", "--hex", "cafe", "--radio", radio)
    command("tx", "--hex", "cafe", "--radio", radio, status=2)


def test_a_cut_frame_before_silence_or_a_preamble_is_no_frame_of_zeros():
    empty, other = (uwbphy.transmit(payload, 4e6, phy="oqpsk", frame_gap=0)
                    for payload in (b"", PAYLOAD))
    header = empty[:790]
    for behind in [np.zeros(500)] + [np.exp(0.4j * gap) * np.pad(other, (gap, 0))
                                     for gap in range(0, 128, 3)]:
        air = np.concatenate([np.zeros(500), header, behind, np.zeros(2000)]).astype(np.complex64)
        frames = [frame for samples in (air, air + noise(len(air), 20))
                  for frame in uwbphy.receive(samples, 4e6, phy="oqpsk")]
        assert [frame for frame in frames if frame.fcs_ok and frame.psdu == bytes(2)] == []


def test_an_sfd_in_a_cut_frames_payload_starts_no_frame_of_zeros():
    """From bench/soak.py: the payload begins with a7 02 00 00."""
    air = np.load(ROOT / "tests/data/oqpsk-cut-with-sfd-in-payload.npy")
    assert [frame for frame in uwbphy.receive(air, 4e6, phy="oqpsk") if frame.fcs_ok] == []


@pytest.mark.parametrize("ep_n0", [0, 40])
def test_frames_of_zeros_are_delivered(ep_n0):
    air = np.concatenate([np.pad(uwbphy.transmit(bytes(size), 4e6, phy="oqpsk"), 300)
                          for size in range(40)])
    air = uwbphy.apply_channel(air, 4e6, phy="oqpsk", ep_n0=ep_n0, ppm=30, seed=1)
    assert [frame.psdu for frame in uwbphy.receive(air, 4e6, phy="oqpsk") if frame.fcs_ok] == \
        [bytes(size + 2) for size in range(40)]
