"""Opens recordings for decoding."""
from __future__ import annotations

import contextlib
import os
from collections.abc import Sequence
from typing import Any, NamedTuple

from . import _core
from .cluster import Cluster, SliceWorkers
from .storage import Storage

MOST_JOBS = _core.MOST_JOBS
MOST_SAMPLES = 2 ** 62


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
        return _core.RecordingDecoder(path, settings, rate_hz, storage, self.start_sample,
                                      self._plan_for(os.fspath(path), settings, rate_hz, storage))

    def open_merged(self, paths: Sequence[str], settings: _core.Settings, rate_hz: float | None,
                    storage: Storage) -> _core.MergedDecoder:
        return _core.MergedDecoder(list(paths), settings, rate_hz, storage, self.start_sample,
                                   lambda path: self._plan_for(path, settings, rate_hz, storage))

    def _plan_for(self, path: str, settings: _core.Settings, rate_hz: float | None,
                  storage: Storage) -> _core.DecodingPlan:
        return self.plan(SliceWorkers(self.cluster, path, settings, rate_hz, storage)
                         if self.cluster else None)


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
    return _core.job_count(jobs)
