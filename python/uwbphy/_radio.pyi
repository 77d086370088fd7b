import numpy as np
from numpy.typing import NDArray

from ._core import RadioTime, SampleSource, Settings


class Request:
    def __init__(self, address: str, sample_rate_hz: float | None, gain_db: float | None,
                 antenna: str | None, clock_source: str | None, liked_rate_hz: float | None,
                 /) -> None: ...


class Setup:
    name: str
    sample_rate_hz: float
    frequency_hz: float
    gain_db: float
    has_time: bool
    is_simulated: bool
    warnings: list[str]


class Source(SampleSource):
    def __init__(self, request: Request, settings: Settings, start: RadioTime | None,
                 duration_s: float | None, is_snapshot: bool, /) -> None: ...

    def setup(self) -> Setup: ...
    def overflows(self) -> int: ...
    def lost_samples(self) -> int: ...


class BurstCounts:
    bursts: int
    late: int
    underflows: int
    clipped_samples: int


class Sender:
    def __init__(self, request: Request, settings: Settings, /) -> None: ...
    def setup(self) -> Setup: ...
    def counts(self) -> BurstCounts: ...
    def now(self) -> RadioTime: ...
    def begin(self, time: RadioTime | None, /) -> None: ...
    def write(self, samples: NDArray[np.complex64], are_last: bool, /) -> int: ...
    def drain(self) -> bool: ...
