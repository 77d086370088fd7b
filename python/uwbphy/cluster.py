"""A Dask cluster, which decodes slices of recordings and runs error-rate trials."""
from __future__ import annotations

import contextlib
import os
import time
from collections.abc import Callable, Iterator
from typing import Any, Generic, TypeVar

from . import _core
from .storage import Storage

CONNECT_TIMEOUT_S = 4
COUNT_PERIOD_S = 2
PATIENCE_S = 0.1

Result = TypeVar("Result")


def portable_options(settings: _core.Settings) -> dict[str, object]:
    """With any profile applied, and with files named so that a worker in another folder finds
    them."""
    texts = {option.name for option in _core.option_table() if option.type == "text"}
    return {name: os.path.abspath(value) if name in texts and os.path.isfile(value) else value
            for name, value in settings.given().items()}


def _call_on_worker(version: str, function: Callable[..., Result], *arguments: object) -> Result:
    if version != _core.version:
        raise OSError(f"it runs uwbphy {_core.version}; install {version} there")
    try:
        return function(*arguments)
    except _core.InputError as error:
        raise OSError(str(error)) from None


def _decode_slice(path: str, options: dict[str, object], rate_hz: float | None, storage: Storage,
                  order: bytes) -> bytes:
    return _core.decode_slice(path, _core.Settings(options), rate_hz, storage, order)


class Task(Generic[Result]):
    """A call on the cluster. If its worker dies, Dask makes it again on another."""

    def __init__(self, future: Any) -> None:
        self._future = future

    def poll(self) -> Result | None:
        """Its result, if that comes soon. Raises OSError if it cannot come."""
        from distributed import TimeoutError as StillRunning
        try:
            self._future.exception(timeout=PATIENCE_S)
            result: Result = self._future.result()
            return result
        except StillRunning:
            return None
        except Exception as error:
            if self._future.cancelled() or self._future.client.status != "running":
                raise OSError("the connection to the Dask scheduler was lost") from error
            raise OSError(f"a worker failed: {error}") from error

    def result(self) -> Result:
        while (result := self.poll()) is None:
            pass
        return result

    def cancel(self) -> None:
        self._future.release()


class Cluster:
    """A connection to a scheduler."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._threads = 0
        self._next_count_s = 0.0

    def threads(self) -> int:
        """Those of all workers, as last heard; they may come and go."""
        if time.monotonic() >= self._next_count_s:
            self._next_count_s = time.monotonic() + COUNT_PERIOD_S
            with contextlib.suppress(Exception):  # a lost scheduler shows in the tasks
                self._threads = sum(self._client.nthreads().values())
        return self._threads

    def submit(self, function: Callable[..., Result], *arguments: object) -> Task[Result]:
        # Dask shows a task's arguments in its logs, and they may hold keys; a closure hides them.
        def uwbphy(version: str = _core.version) -> Result:
            return _call_on_worker(version, function, *arguments)
        try:
            return Task(self._client.submit(uwbphy, pure=False))
        except Exception as error:
            raise OSError("the connection to the Dask scheduler was lost") from error


class SliceWorkers:
    """Carries the core's orders for one recording to a cluster, and their results back."""

    def __init__(self, cluster: Cluster, path: str, settings: _core.Settings,
                 rate_hz: float | None, storage: Storage) -> None:
        self._cluster = cluster
        self._recording = (os.path.abspath(path), portable_options(settings), rate_hz, storage)
        self._tasks: dict[int, Task[bytes]] = {}

    def capacity(self) -> int:
        return max(self._cluster.threads(), 1)

    def submit(self, ticket: int, order: bytes) -> None:
        self._tasks[ticket] = self._cluster.submit(_decode_slice, *self._recording, order)

    def result(self, ticket: int) -> bytes | None:
        packed = self._tasks[ticket].poll()
        if packed is not None:
            del self._tasks[ticket]
        return packed

    def cancel(self, ticket: int) -> None:
        self._tasks.pop(ticket).cancel()


@contextlib.contextmanager
def connected(scheduler: Any, warn: Callable[[list[str]], None]) -> Iterator[Cluster | None]:
    """`scheduler` is an address, a `distributed.Client` that stays open, or None for no cluster."""
    if scheduler is None or hasattr(scheduler, "submit"):
        yield scheduler and Cluster(scheduler)
        return
    try:
        import logging
        import distributed
    except ImportError:
        raise _core.InputError("--scheduler needs Dask; install python3-distributed, or give "
                               "--jobs for this machine's cores") from None
    if not isinstance(scheduler, str) or not scheduler.strip():
        raise _core.InputError("--scheduler needs an address, such as tcp://HOST:8786")
    logs = [logging.getLogger(name) for name in ("distributed", "distributed.client", "asyncio")]
    levels = {log: log.level for log in logs}
    for log in logs:
        log.setLevel(logging.CRITICAL)  # its tracebacks would bury the one line that matters
    try:
        with _client_for(distributed, scheduler) as client:
            cluster = Cluster(client)
            if cluster.threads() == 0:
                warn([f"the scheduler at {scheduler} has no worker yet; waiting for one"])
            yield cluster
    finally:
        for log, level in levels.items():
            log.setLevel(level)


def _client_for(distributed: Any, address: str) -> Any:
    if address.startswith("tls://") and not distributed.Security().tls_ca_file:
        raise _core.InputError(f"{address} needs certificates; name them under "
                               "distributed.comm.tls in Dask's configuration")
    try:
        distributed.comm.resolve_address(address)  # a Client that fails on this is slow to go
        return distributed.Client(address, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
    except (ValueError, TypeError):
        raise _core.InputError(f"--scheduler cannot be {address!r}; give an address such as "
                               "tcp://HOST:8786") from None
    except Exception as error:
        raise OSError(f"no Dask scheduler answers at {address}; check the address, or start one "
                      "with `dask scheduler`") from error
