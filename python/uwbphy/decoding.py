"""Opens recordings for decoding, and merges the frames of several in order of time."""
from __future__ import annotations

import contextlib
import heapq
import os
from collections import Counter, deque
from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any, NamedTuple, cast

from . import _core
from .cluster import Cluster, SliceWorkers
from .storage import Storage

MOST_JOBS = 1024
MOST_SAMPLES = 2 ** 62
PS_PER_NS = 1000
PS_PER_S = 10 ** 12
COUNT_NAMES = [name for name in vars(_core.Counts) if not name.startswith("_")]


class Work(NamedTuple):
    """Which samples' frames are wanted, and who decodes them. 0 `jobs` are one on each core."""

    start_sample: int = 0
    end_sample: int | None = None
    jobs: int = 1
    cluster: Cluster | None = None
    slice_samples: int | None = None

    def plan(self, workers: SliceWorkers | None = None) -> _core.DecodingPlan:
        return _core.DecodingPlan(self.end_sample, job_count(self.jobs), workers,
                                  self.slice_samples)

    def open(self, path: str | os.PathLike[str], settings: _core.Settings, rate_hz: float | None,
             storage: Storage) -> _core.RecordingDecoder:
        if self.cluster and path == "-":
            raise _core.InputError("a cluster cannot read standard input; give --jobs instead")
        workers = (SliceWorkers(self.cluster, os.fspath(path), settings, rate_hz, storage)
                   if self.cluster else None)
        return _core.RecordingDecoder(path, settings, rate_hz, storage, self.start_sample,
                                      self.plan(workers))


def sample_count(name: str, value: Any, lowest: int = 0) -> int:
    """It takes 4e9 too."""
    with contextlib.suppress(TypeError, ValueError, OverflowError):
        if value == int(value) and lowest <= value <= MOST_SAMPLES:
            return int(value)
    raise _core.InputError(f"{name} cannot be {value!r}; give a whole number from {lowest} to 2⁶²")


def checked_work(sample_range: Any, jobs: int, slice_samples: Any) -> Work:
    """From a function's keywords."""
    try:
        first, end = sample_range
    except (TypeError, ValueError):
        raise _core.InputError(f"sample_range cannot be {sample_range!r}; give (first, end)") \
            from None
    return Work(sample_count("the range's start", first),
                None if end is None else sample_count("the range's end", end), jobs, None,
                None if slice_samples is None else sample_count("slice_samples", slice_samples, 1))


def job_count(jobs: int) -> int:
    if not isinstance(jobs, int) or not 0 <= jobs <= MOST_JOBS:
        raise _core.InputError(f"--jobs cannot be {jobs!r}; give 1 to {MOST_JOBS}, or 0 for one "
                               "on each core")
    if jobs:
        return jobs
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Member:
    """One of several recordings. `dataclasses` would add a tenth to the start of `uwbphy rx`."""

    def __init__(self, path: str, info: _core.RecordingInfo) -> None:
        self.path = path
        self.info = info
        self.offset_ns = 0  # from the date of the earliest recording to its own
        self.decoder: _core.RecordingDecoder | None = None
        self.waiting: deque[_core.Report] = deque()

    def time_ps(self, report: _core.Report) -> int:
        """From the date of the earliest recording to the frame's RMARKER."""
        frame = report.to_dict()
        whole_s: int = frame.get("rmarker_whole_s", 0)
        rest_s: float = frame.get("rmarker_fraction_s", frame["rmarker_s"])
        return self.offset_ns * PS_PER_NS + whole_s * PS_PER_S + round(rest_s * PS_PER_S)


class MergedDecoder:
    """Several recordings as one RecordingDecoder. A frame's time is its recording's date, or 1970
    without one, plus its RMARKER; ties go by the order of the paths. A step gives frames of one
    recording, which is then `current`."""

    def __init__(self, paths: Sequence[str], settings: _core.Settings, rate_hz: float | None,
                 storage: Storage, work: Work) -> None:
        if "-" in paths:
            raise _core.InputError("standard input cannot be one of several recordings")
        self._how_to_read = (settings, rate_hz, storage)
        self._work = work
        named: dict[str, Member] = {}  # a pattern may name both files of a SigMF recording
        for path in paths:
            info = _core.Recording(path, rate_hz, storage).info()
            named.setdefault(os.path.realpath(info.paths[0]), Member(path, info))
        self.members = list(named.values())
        self.current = min(self.members, key=lambda member: member.info.start_unix_ns or 0)
        self._earliest = self.current.info
        for member in self.members:
            member.offset_ns = ((member.info.start_unix_ns or 0)
                                - (self._earliest.start_unix_ns or 0))
        # For each that is not done: no frame of it is still to come before this time.
        self._queue = sorted((member.offset_ns * PS_PER_NS, rank)
                             for rank, member in enumerate(self.members))
        self._unopened = deque(self.members[rank] for _, rank in self._queue)
        self._started: deque[Member] = deque()  # opened ahead of their turn
        self._counts: Counter[str] = Counter()
        self._warnings: list[str] = []
        self._advice = ""
        self._samples = 0
        self.air_s = 0.0
        self._open_next()

    def info(self) -> _core.RecordingInfo:
        return self._earliest

    def position(self) -> int:
        return self._work.start_sample + self._samples

    def warnings(self) -> list[str]:
        return list(self._warnings)

    def counts(self) -> _core.Counts:
        return cast(_core.Counts, SimpleNamespace(**{name: self._counts[name]
                                                     for name in COUNT_NAMES}))

    def advice(self) -> str:
        return "" if self._counts["good_frames"] else self._advice

    def done(self) -> bool:
        return not self._queue

    def step(self) -> list[_core.Report]:
        if self.done():
            return []
        rank = self._queue[0][1]
        member = self.current = self.members[rank]
        if member.waiting:
            reports = [member.waiting.popleft()]
        else:
            reports = []
            self._decode(member)
        if member.waiting:
            heapq.heapreplace(self._queue, (member.time_ps(member.waiting[0]), rank))
        elif member.decoder is None:
            heapq.heappop(self._queue)
        return reports

    def stop(self) -> list[_core.Report]:
        for member in self.members:
            self._close(member)
        self._queue.clear()
        return []

    def _open_next(self) -> None:
        member = self._unopened.popleft()
        try:
            member.decoder = self._work.open(member.path, *self._how_to_read)
        except _core.InputError as error:
            raise _core.InputError(f"{member.path!r}: {error}") from None
        self._started.append(member)

    def _decode(self, member: Member) -> None:
        cluster = self._work.cluster
        ahead = 2 * cluster.threads() if cluster else job_count(self._work.jobs)
        while self._unopened and len(self._started) < max(ahead, 1):
            self._open_next()
        for other in self._started:
            assert other.decoder
            other.decoder.start()
        if member in self._started:
            self._started.remove(member)
        decoder = member.decoder
        assert decoder
        before = decoder.position()
        member.waiting.extend(decoder.step())
        self._samples += decoder.position() - before
        self.air_s += (decoder.position() - before) / member.info.sample_rate_hz
        if decoder.done():
            self._close(member)

    def _close(self, member: Member) -> None:
        decoder, member.decoder = member.decoder, None
        if decoder is None:
            return
        decoder.stop()
        self._counts.update({name: getattr(decoder.counts(), name) for name in COUNT_NAMES})
        self._warnings += [f"{member.path}: {warning}" for warning in decoder.warnings()]
        self._advice = self._advice or decoder.advice()
