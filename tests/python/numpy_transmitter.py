"""Another transmitter, in NumPy alone, whose pulse, clocks and chips can each be spoilt. It takes
only the chips and the fields' bounds from the project."""
from dataclasses import dataclass, field

import numpy as np
from gnuradio import uwbphy

from support import PAYLOAD, noise


def root_raised_cosine(roll_off=0.5, stretch=1.0):
    """Each shape takes times in units of Tp."""
    def shape(t):
        t = t / stretch + 1e-7
        return ((np.sin(np.pi * t * (1 - roll_off))
                 + 4 * roll_off * t * np.cos(np.pi * t * (1 + roll_off)))
                / (np.pi * t * (1 - (4 * roll_off * t) ** 2)))
    return shape


def butterworth(corner=0.45):
    poles = np.exp(1j * np.pi * (2 * np.arange(4) + 5) / 8)
    residues = [1 / np.prod(pole - np.delete(poles, n)) for n, pole in enumerate(poles)]

    def shape(t):
        angle = np.maximum(2 * np.pi * corner * t + 2.9, 0)
        return sum(residue * np.exp(pole * angle) for pole, residue in zip(poles, residues)).real
    return shape


def half_sine(t):
    return np.cos(np.pi * t / 2) * (np.abs(t) < 1)


def with_copy(shape, gain, delay):
    return lambda t: shape(t) + gain * shape(t - delay)


@dataclass
class Phy:
    options: dict
    shape: object
    rate_hz: float
    chip_rate_hz: float = 499.2e6
    duration_s: float = 2e-9
    carrier_hz: float = 7987.2e6
    payload: bytes = field(default=PAYLOAD)


LONG = bytes(np.random.default_rng(1).integers(0, 256, 120, np.uint8))
PHYS = {
    "bpm": Phy({"channel": 9}, root_raised_cosine(), 1.25e9),
    "sts": Phy({"channel": 9, "sp": 1}, root_raised_cosine(), 998.4e6),
    "802.15.8": Phy({"pac-channel": 6, "preamble-id": 28, "prf": 16, "sfd": 0}, butterworth(),
                    1.5e9, carrier_hz=6500e6),
    "hprf": Phy({"phy": "hprf", "channel": 5}, root_raised_cosine(), 1e9, carrier_hz=6489.6e6),
    "ook": Phy({"phy": "ook", "pac-channel": 6, "psr": 8, "rate": 0.437}, root_raised_cosine(),
               1e9, 1e6, carrier_hz=6500e6, payload=b"ok"),
    "mms": Phy({"phy": "mms", "channel": 9, "rsf": 2, "msr": 32}, butterworth(), 1.2e9),
    "oqpsk": Phy({"phy": "oqpsk", "nb-channel": 3}, half_sine, 15e6, 2e6, 0.5e-6, 5733.75e6, LONG),
    "dsuwb": Phy({"phy": "dsuwb", "piconet": 1}, root_raised_cosine(0.3), 3e9, 1313e6, 1 / 1313e6,
                 3939e6, LONG),
    "mbok": Phy({"phy": "mbok", "piconet": 1, "bok": 8, "qpsk": True}, root_raised_cosine(), 2.5e9,
                1365e6, 1 / 1365e6, 4095e6, LONG)}


def chips_of(phy, **changed):
    """Complex amplitudes. Each DS-UWB symbol has the same power."""
    options = {**phy.options, **changed}
    chips = uwbphy.chips(phy.payload, **options).astype(complex)
    if options.get("qpsk"):
        chips = chips[::2] + 1j * chips[1::2]
    if options.get("phy") == "oqpsk":
        chips[1::2] *= 1j
    if options.get("phy") == "ook":
        chips *= np.random.default_rng(2).choice([-1, 1], len(chips))
    if options.get("phy") in ("dsuwb", "mbok"):
        for first, end in fields_of(phy).values():
            chips[first:end] /= np.sqrt(np.mean(np.abs(chips[first:end]) ** 2))
    return chips


def fields_of(phy):
    """The first and the end chip of each field."""
    frame, = uwbphy.receive(uwbphy.transmit(phy.payload, **phy.options), **phy.options)
    start_s = frame.fields()[0][1]
    return {name: [round(float(time_s - start_s) * phy.chip_rate_hz) for time_s in times_s]
            for name, *times_s in frame.fields()}


def send(phy, chips=None, shape=None, rate_hz=None, ppm=7.0, carrier_ppm=None, ep_n0_db=40,
         seed=0):
    """One frame between silences, in point samples of pulses whose Σ|x|² is 1."""
    chips = chips_of(phy) if chips is None else chips
    shape, rate_hz = shape or phy.shape, rate_hz or phy.rate_hz
    random = np.random.default_rng(seed)
    per_duration = phy.duration_s * rate_hz
    silence = max(15e-6, 300 / phy.chip_rate_hz) * rate_hz
    where, = np.nonzero(chips)
    peaks = silence + random.random() + where * rate_hz / (phy.chip_rate_hz * (1 + ppm * 1e-6))
    table_t = np.linspace(-16, 16, 32001)
    table = shape(table_t)
    table = table / np.sqrt(np.mean(np.abs(table) ** 2) * 32 * per_duration)
    used = np.abs(table_t[np.abs(table) > 1e-3 * np.abs(table).max()]).max()
    samples = np.zeros(int(peaks[-1] + 2 * silence), np.complex64)
    nearest = np.round(peaks).astype(int)
    for offset in range(-int(used * per_duration) - 1, int(used * per_duration) + 2):
        samples[nearest + offset] += chips[where] * np.interp(
            (nearest + offset - peaks) / per_duration, table_t, table, 0, 0)
    offset_hz = (ppm if carrier_ppm is None else carrier_ppm) * 1e-6 * phy.carrier_hz
    sent = np.flatnonzero(samples)
    samples[sent] *= np.exp(2j * np.pi * (offset_hz / rate_hz * sent + random.random()))
    return samples if ep_n0_db is None else samples + noise(len(samples), ep_n0_db, seed)


def low_passed(samples, rate_hz, width_hz):
    """Behind a radio's filter whose edges take a tenth of its width."""
    frequency = np.abs(np.fft.fftfreq(len(samples), 1 / rate_hz))
    gain = np.sin(np.pi / 2 * np.clip((0.525 - frequency / width_hz) / 0.05, 0, 1)) ** 2
    return np.fft.ifft(np.fft.fft(samples) * gain).astype(np.complex64)
