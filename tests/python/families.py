"""Every PHY and receiver behind one face, for tests that hold for all of them."""
from dataclasses import dataclass, field, replace

import numpy as np
import pytest
from gnuradio import uwbphy
from gnuradio.uwbphy import _core

from support import PAYLOAD, flags


@dataclass(frozen=True)
class Family:
    name: str
    options: dict
    rate_hz: float
    ep_n0_db: float  # some 6 dB above the sensitivity
    gap_s: float = 30e-6  # longer than the blocks in which tones are removed
    tolerance_s: float = 0.5e-9
    listening: dict = field(default_factory=dict)
    is_scanned: bool = False

    @property
    def phy(self):
        return self.options.get("phy", "bpm")

    @property
    def gap(self):
        return round(self.gap_s * self.rate_hz)

    @property
    def receiver_options(self):
        return {"blind": True} if self.is_scanned else self.options | self.listening

    @property
    def command(self):
        return ["scan"] if self.is_scanned else ["rx", *flags(self.receiver_options)]

    def payload(self, number):
        return b"" if self.phy == "mms" else PAYLOAD[:10] + bytes([number, 0xa5])

    def transmitter(self):
        return _core.FrameTransmitter(_core.Settings(self.options), self.rate_hz)

    def frame(self, payload, **more):
        return uwbphy.transmit(payload, self.rate_hz, frame_gap=0, **self.options | more)

    def through_channel(self, sent, seed=1, **channel):
        return uwbphy.apply_channel(sent, self.rate_hz, seed=seed, **self.options | {
            "ep_n0": self.ep_n0_db, "ppm": (-1) ** seed * 23} | channel)

    def receiver(self, **more):
        return uwbphy.StreamReceiver(self.rate_hz, **self.receiver_options | more)

    def good_frames(self, samples, **more):
        """A scan cannot know that an MMS packet was cut, and reports a shorter one."""
        receiver = self.receiver(**more)
        return [frame for frame in receiver.push(samples) + receiver.finish()
                if frame.fcs_ok or frame.phy == "mms"
                and (frame.rsf, frame.msr) == (self.options.get("rsf"), 64)]


BPM = Family("bpm", {}, 499.2e6, 5)
HPRF = Family("hprf", {"phy": "hprf", "phr": "dynamic", "fec": "ldpc"}, 500e6, 2)
OOK = Family("ook", {"phy": "ook", "psr": 8, "rate": 0.437}, 500e6, 19)
MMS = Family("mms", {"phy": "mms", "code": 27, "rsf": 2}, 499.2e6, 2)
OQPSK = Family("oqpsk", {"phy": "oqpsk"}, 4e6, 5, gap_s=1e-3, tolerance_s=100e-9)
DSUWB = Family("dsuwb", {"phy": "dsuwb"}, 2626e6, 4)
MBOK = Family("mbok", {"phy": "mbok", "bok": 4, "qpsk": True}, 2730e6, 6)
ENERGY = {"listening": {"detector": "energy"}, "tolerance_s": 1e-9}
BPM_ENERGY = Family("bpm-energy", {"sfd": 0}, 499.2e6, 13, **ENERGY)

PHYS = [BPM, HPRF, OOK, MMS, OQPSK, DSUWB, MBOK]
RECEIVERS = [*PHYS, BPM_ENERGY, replace(OOK, name="ook-energy", **ENERGY)]
SCANS = [replace(family, name=f"scan-{family.name}", is_scanned=True) for family in PHYS]


def each_of(families):
    return pytest.mark.parametrize("family", families, ids=lambda family: family.name)


class Air:
    """Frames, silences and whatever else is added in turn, and where the frames lie."""

    def __init__(self, family, seed=1):
        self.family, self.seed, self.random = family, seed, np.random.default_rng(seed)
        self.pieces, self.spans, self.payloads = [], [], []

    def __len__(self):
        return sum(map(len, self.pieces))

    def add(self, samples):
        self.pieces.append(np.asarray(samples, np.complex64))
        return self

    def pause(self, gaps=1):
        return self.add(np.zeros(round(self.family.gap * (gaps + self.random.random()))))

    def frame(self):
        self.payloads.append(self.family.payload(len(self.spans)))
        first = len(self)
        self.add(self.family.frame(self.payloads[-1]))
        self.spans.append((first, len(self)))
        return self

    def frames(self, count, gaps=1):
        for _ in range(count):
            self.pause(gaps).frame()
        return self.pause()

    def received(self, **channel):
        return self.family.through_channel(np.concatenate(self.pieces), self.seed, **channel)

    def numbers_in(self, samples, lead=0, **more):
        """Of the frames that decode, each at its own time. Any other good frame fails the test."""
        family = self.family
        sent = family.transmitter().send(family.payload(0), 0, {})
        speed = 1 + (-1) ** self.seed * 23e-6
        times_s = (sent.rmarker_sample + sent.rmarker_fraction
                   + np.array(self.spans)[:, 0]) / family.rate_hz / speed
        numbers = []
        for frame in family.good_frames(samples, **more):
            errors_s = abs(times_s + lead / family.rate_hz - frame.rmarker_s)
            numbers.append(int(np.argmin(errors_s)))
            assert frame.psdu.startswith(self.payloads[numbers[-1]])
            assert errors_s.min() < family.tolerance_s, errors_s.min()
        return numbers
