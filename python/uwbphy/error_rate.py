"""Packet error rates, with their confidence intervals."""
import math
from collections.abc import Callable
from dataclasses import dataclass

from . import _core

Trial = Callable[[float, int, int], _core.TrialCounts]


@dataclass
class Point:
    """What became of the frames sent at one Ep/N0."""

    ep_n0_db: float
    sent: int = 0
    lost: int = 0
    wrong: int = 0
    sts_failed: int = 0
    ep_n0_sum_db: float = 0
    rmarker_squared_error_s2: float = 0

    def add(self, counts: _core.TrialCounts) -> None:
        self.sent += counts.sent
        self.lost += counts.lost
        self.wrong += counts.wrong
        self.sts_failed += counts.sts_failed
        self.ep_n0_sum_db += counts.ep_n0_sum_db
        self.rmarker_squared_error_s2 += counts.rmarker_squared_error_s2

    @property
    def rate(self) -> float:
        return self.lost / self.sent

    def interval(self) -> tuple[float, float]:
        """Wilson's 95 % interval for the rate."""
        spread = 1.96 ** 2 / self.sent
        centre = self.rate + spread / 2
        half_width = math.sqrt(spread * self.rate * (1 - self.rate) + spread ** 2 / 4)
        low = (centre - half_width) / (1 + spread) if self.lost else 0
        return low, min((centre + half_width) / (1 + spread), 1)


def measure(trial: Trial, ep_n0_db: float, frames: int, most_lost: float = math.inf,
            advance: Callable[[int], None] = lambda frames: None) -> Point:
    """Sends `frames` frames, or fewer once `most_lost` are lost; `advance` hears of progress."""
    batch_frames = 10
    point = Point(ep_n0_db)
    while point.sent < frames and point.lost < most_lost:
        batch = min(batch_frames, frames - point.sent)
        point.add(trial(ep_n0_db, point.sent, batch))
        advance(batch)
    advance(frames - point.sent)
    return point


def waterfall_db(trial: Trial) -> float:
    """The Ep/N0 at which about half of the frames are lost, to the nearest half decibel."""
    low_db, high_db = -40.0, 24.0
    while high_db - low_db > 0.5:
        middle_db = (low_db + high_db) / 2
        if measure(trial, middle_db, 40).rate > 0.5:
            low_db = middle_db
        else:
            high_db = middle_db
    return high_db
