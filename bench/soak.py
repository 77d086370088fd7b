"""Passes frames of every PHY, with noise and garbage between them, through one process.

    tools/with python3 bench/soak.py --frames 1000000

Each link keeps one receiver for the whole run. A false frame has a good FCS and a PSDU that was
not sent. Each check of an n-bit FCS on a wrong frame passes with a chance of 2⁻ⁿ, and the status
is 1 if more passed than that explains. MMS has no FCS: its false packets, at times when none was
sent, are listed but do not set the status.
"""
import argparse
import collections
import math
import resource
import sys
import time
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import uwbphy
from gnuradio.uwbphy import _core
from numpy.typing import NDArray

from harness import add_seed_flag, print_heading, print_row

Samples = NDArray[np.complex64]
Options = dict[str, Any]

GARBAGE_SHARE = 0.25
GARBAGE = ("loud noise", "tone", "pulses", "cut frame", "spliced frame", "foreign frame",
           "bad values", "zeros")
FOREIGN_PAYLOAD = bytes(range(12))  # on another code, so only the scan reads it
LONGEST_WAIT_SAMPLES = 20_000_000  # a false header can hold a receiver up for 10 ms


@dataclass
class Kind:
    """`frames` go in each round. `checks` is the most FCS checks that a failing frame gets."""
    name: str
    frames: int
    ep_n0_db: float
    options: Options
    each: list[Options] = field(default_factory=lambda: [{}])
    rate_hz: float = 499.2e6
    gap_s: float = 2e-6
    most_octets: int = 30
    checks: int = 1
    listening: Options = field(default_factory=dict)


HPRF_MODES = [{"rate": rate, "fec": fec} for rate in (7.8, 31.2, 62.4, 124.8)
              for fec in ("k7", "ldpc")]
KINDS = [
    Kind("BPM, 64 MHz", 70, 8, {"psr": 16, "fast_phr": True},
         [{"rate": 6.81}, {"rate": 27.24}, {"rate": 27.24, "ranging": True}], checks=2),
    Kind("BPM, 16 MHz, STS, CRC-32", 10, 14, {"psr": 16, "code": 3, "sfd": 0, "fcs": 32, "sp": 1,
                                              "sts_length": 16},
         [{"rate": 6.81}, {"rate": 27.24}, {"rate": 0.85}], most_octets=10, checks=2),
    Kind("BPM, energy detector", 5, 16, {"psr": 32, "sfd": 0}, listening={"detector": "energy"}),
    Kind("HPRF", 80, 8, {"phy": "hprf", "psr": 16, "rate": 27.24}, most_octets=100),
    Kind("HPRF, dynamic header", 100, 8, {"phy": "hprf", "psr": 16, "phr": "dynamic"}, HPRF_MODES,
         most_octets=60),
    Kind("OOK", 2, 19, {"phy": "ook", "psr": 8, "rate": 0.437, "fcs": 32}, gap_s=30e-6,
         most_octets=6),
    Kind("MMS, one fragment", 10, 0, {"phy": "mms", "msr": 32}, gap_s=20e-6),
    Kind("MMS, two fragments", 1, 0, {"phy": "mms", "msr": 32, "rsf": 2}, gap_s=20e-6),
    Kind("O-QPSK", 670, 5, {"phy": "oqpsk"}, rate_hz=4e6, gap_s=50e-6, most_octets=12),
    Kind("DS-UWB", 30, 10, {"phy": "dsuwb", "training": "short"},
         [{"spread": 6}, {"spread": 2, "fec": "k4-3/4"}, {"spread": 4, "bok": 4},
          {"spread": 3, "fec": "none"}], 2626e6, 0.5e-6, 80, checks=5),
    Kind("M-BOK", 20, 8, {"phy": "mbok", "training": "short"},
         [{"bok": 4}, {"bok": 16, "fec": "rs", "qpsk": True}, {"bok": 8, "fec": "rs+k6-2/3"}],
         2730e6, 0.5e-6, 40, checks=10),
    Kind("Scan", 2, 10, {}, [{"code": 10}, {"code": 3, "sfd": 0}, {"phy": "hprf"}], gap_s=10e-6,
         checks=4, listening={"blind": True})]


@dataclass
class Sent:
    rmarker_sample: float
    is_whole: bool
    is_delivered: bool = False


class Link:
    """A sender, the air, and a receiver, with the tally of what came through."""

    def __init__(self, kind: Kind, random: np.random.Generator) -> None:
        self.kind, self.random = kind, random
        self.is_mms = kind.options.get("phy") == "mms"
        self.has_piconet = kind.options.get("phy") in ("dsuwb", "mbok")
        self.transmitter = _core.FrameTransmitter(_core.Settings(kind.options | {"frame_gap": 0}),
                                                  kind.rate_hz)
        self.receiver = uwbphy.StreamReceiver(kind.rate_hz, **kind.options | kind.listening)
        self.foreign = uwbphy.transmit(FOREIGN_PAYLOAD, code=12, psr=16, frame_gap=0)[::2]
        self.awaited: dict[bytes, Sent] = {}  # oldest first
        self.tally: collections.Counter[str] = collections.Counter()
        self.position = 0
        self.busy_s = 0.0

    def make_frame(self) -> tuple[bytes, float, Samples]:
        """The number in each payload makes its PSDU unique."""
        self.tally["made"] += 1
        number = self.tally["made"].to_bytes(4, "little")
        payload = (self.random.bytes(10 * self.has_piconet) + number
                   + self.random.bytes(self.random.integers(self.kind.most_octets - 3)))
        own = self.kind.each[self.random.integers(len(self.kind.each))]
        sent = self.transmitter.send(b"" if self.is_mms else payload, self.random.random(), own)
        return (number if self.is_mms else sent.psdu,
                self.transmitter.rmarker_delay_s() * self.kind.rate_hz,
                self.transmitter.read(self.transmitter.pending_samples()))

    def make_garbage(self, name: str, size: int) -> Samples:
        gain = math.pow(10, self.random.uniform(-1, 1))
        if name == "foreign frame":
            return np.float32(gain) * self.foreign[:4 * size]
        if name == "tone":
            turns = self.random.uniform(-1, 1) * np.arange(size)
            return np.asarray(gain * np.exp(1j * turns), np.complex64)
        values = gain * self.random.standard_normal(2 * size, np.float32).view(np.complex64)
        if name == "pulses":
            values[self.random.random(size) > 0.02] = 0
        return np.asarray(values, np.complex64)

    def make_air(self, frames: int) -> Samples:
        ppm = self.random.uniform(-40, 40)
        speed = 1 + ppm * 1e-6
        pieces: list[Samples] = []
        spoilt: list[tuple[str, int, int]] = []
        size = 0

        def add(samples: Samples) -> None:
            nonlocal size
            pieces.append(samples)
            size += len(samples)

        def add_frame(share: float = 1) -> None:
            psdu, rmarker, samples = self.make_frame()
            self.awaited[psdu] = Sent(self.position + (size + rmarker) / speed, share == 1)
            add(samples[:round(share * len(samples))])

        gap = round(self.kind.gap_s * self.kind.rate_hz)
        for _ in range(frames):
            name = GARBAGE[self.random.integers(len(GARBAGE))] \
                if self.random.random() < GARBAGE_SHARE else ""
            self.tally["garbage"] += bool(name)
            length = int(self.random.integers(1, 4 * gap))
            if name in ("cut frame", "spliced frame"):
                share = self.random.uniform(0.02 if name == "cut frame" else 0.7, 0.99)
                add_frame(share)
                if name == "spliced frame" and not self.is_mms:
                    add(np.roll(pieces[-1], 1)[round(len(pieces[-1]) * share):][::-1])
            elif name in ("bad values", "zeros"):
                spoilt.append((name, round(size / speed), length))
                add(np.zeros(length, np.complex64))
            elif name:
                add(self.make_garbage(name, length))
            add(np.zeros(self.random.integers(gap // 2, gap), np.complex64))
            add_frame()
            add(np.zeros(gap // 4, np.complex64))
        air = uwbphy.apply_channel(np.concatenate(pieces), self.kind.rate_hz, ppm=ppm,
                                   ep_n0=self.kind.ep_n0_db + self.random.uniform(0, 10),
                                   seed=int(self.random.integers(2 ** 32)), **self.kind.options)
        for name, first, length in spoilt:
            air[first:first + length] = 0 if name == "zeros" else \
                self.random.choice([np.nan, np.inf, 1e30])
        return air

    def run(self, frames: int) -> None:
        started_s = time.process_time()
        air = self.make_air(frames)
        self.tally["sent"] += frames
        self.position += len(air)
        for piece in np.split(air, np.sort(self.random.integers(len(air), size=2))):
            self.judge(self.receiver.push(piece))
        for psdu, sent in list(self.awaited.items()):
            if sent.rmarker_sample > self.position - LONGEST_WAIT_SAMPLES / (
                    1 if self.kind.rate_hz > 1e8 else 100):
                break
            del self.awaited[psdu]
        self.busy_s += time.process_time() - started_s

    def judge(self, frames: Iterable[uwbphy.Frame]) -> None:
        for frame in frames:
            if self.is_mms:
                sent = next((each for each in reversed(self.awaited.values())
                             if abs(each.rmarker_sample - frame.rmarker_sample) < 20), None)
            elif frame.fcs_ok and frame.psdu[:-2] != FOREIGN_PAYLOAD:
                sent = self.awaited.get(frame.psdu)
            else:
                continue
            if sent is None:
                self.tally["false"] += 1
                print(f"False in {self.kind.name}: {frame!r}", file=sys.stderr)
                continue
            self.tally["twice"] += sent.is_delivered
            self.tally["delivered"] += sent.is_whole and not sent.is_delivered
            sent.is_delivered = True

    def wrong_checks(self) -> int:
        """At the most, since some cut frames are dropped before any check."""
        counts = self.receiver.counts()
        failed = counts.bad_frames + counts.cut_frames + self.tally["false"]
        return 0 if self.is_mms else self.kind.checks * failed

    def expected_false(self) -> float:
        bits = 32 if self.has_piconet else int(self.kind.options.get("fcs", 16))
        return self.wrong_checks() / 2.0 ** bits


def resident_mb() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 1e6


def chance_of_at_least(count: int, mean: float) -> float:
    """Poisson's."""
    term, below = math.exp(-mean), 0.0
    for number in range(count):
        below += term
        term *= mean / (number + 1)
    return max(1 - below, 0)


def soak(links: list[Link], frames: int) -> None:
    rounds = math.ceil(frames / sum(link.kind.frames for link in links))
    print_heading("Frames", "Core-seconds", "Resident MB")
    for done in range(1, rounds + 1):
        for link in links:
            batch = 100 if link.kind.rate_hz < 1e8 else 10  # it stays in the cache
            for first in range(0, link.kind.frames, batch):
                link.run(min(batch, link.kind.frames - first))
        if 10 * done // rounds > 10 * (done - 1) // rounds:
            print_row([sum(link.tally["sent"] for link in links), f"{time.process_time():.0f}",
                       f"{resident_mb():.0f}"])
    for link in links:
        link.judge(link.receiver.finish())


def print_tallies(links: list[Link]) -> None:
    print_heading("Link", "Sent", "Delivered", "Twice", "Garbage", "FCS checks on wrong frames",
                  "False", "Expected", "ms a frame")
    for name, some in [*((link.kind.name, [link]) for link in links), ("All", links)]:
        tally = sum((link.tally for link in some), collections.Counter[str]())
        print_row([name, *(tally[key] for key in ("sent", "delivered", "twice", "garbage")),
                   sum(link.wrong_checks() for link in some), tally["false"],
                   f"{sum(link.expected_false() for link in some):.2g}",
                   f"{1e3 * sum(link.busy_s for link in some) / tally['sent']:.2f}"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--frames", type=int, default=20_000)
    parser.add_argument("--only", default="", help="the links whose names hold this text")
    add_seed_flag(parser)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)  # short preambles are not in the standard
    links = [Link(kind, np.random.default_rng([arguments.seed, number]))
             for number, kind in enumerate(KINDS) if arguments.only in kind.name]
    if not links or arguments.frames < 1:
        parser.error("there is nothing to send")
    print(f"Seed {arguments.seed}")
    soak(links, arguments.frames)
    print_tallies(links)
    chance = min((chance_of_at_least(link.tally["false"], link.expected_false())
                  for link in links if not link.is_mms), default=1)
    print(f"\nThe chance of as many false frames on the worst link with an FCS is {chance:.2g}.")
    return int(chance < 1e-3)


if __name__ == "__main__":
    sys.exit(main())
