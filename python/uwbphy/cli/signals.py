"""The signals that ask a command to stop."""
import contextlib
import math
import os
import signal
import time
from collections.abc import Iterator

from .. import _core

# Seconds from the first signal until the process is ended by force: while Python has not got to
# the handler, and once it has, which leaves time to close a radio and to draw a plot. No file
# suffers, since only outputs without a name are open outside deferred().
UNNOTICED_GRACE_S = 1.5
NOTICED_GRACE_S = 15
# `timeout` sends its signal twice, and the second must not break into the clean-up of the first.
ECHO_S = 1

_watch: _core.SignalWatch | None = None


def _heeded() -> list[signal.Signals]:
    """Under nohup, a hang-up stays ignored."""
    return [number for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
            if signal.getsignal(number) != signal.SIG_IGN or number != signal.SIGHUP]


def _set_grace(seconds: float) -> None:
    if _watch:
        _watch.set_grace(seconds)


@contextlib.contextmanager
def interrupting() -> Iterator[None]:
    """Within it, each signal acts as Ctrl-C does. Afterwards the process is about to end, and
    the first one only hastens that."""
    global _watch
    raised_s = -math.inf

    def interrupt(number: int, _: object) -> None:
        nonlocal raised_s
        if time.monotonic() - raised_s > ECHO_S:
            raised_s = time.monotonic()
            _set_grace(NOTICED_GRACE_S)
            raise KeyboardInterrupt(number)

    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    signal.set_wakeup_fd(writing, warn_on_full_buffer=False)
    _watch = _core.SignalWatch(reading, UNNOTICED_GRACE_S)
    try:
        for number in _heeded():
            signal.signal(number, interrupt)
        yield
    finally:
        for number in _heeded():
            signal.signal(number, signal.SIG_DFL if raised_s == -math.inf else signal.SIG_IGN)


def status_after(interruption: KeyboardInterrupt) -> int:
    return 128 + int(interruption.args[0] if interruption.args else signal.SIGINT)


@contextlib.contextmanager
def deferred() -> Iterator[list[int]]:
    """Collects them, so that the run can end between two frames. Once one has come, the run has
    all the time that it needs to finish its files."""
    caught: list[int] = []
    earlier = {number: signal.signal(number, lambda number, _: caught.append(number))
               for number in _heeded()}
    _set_grace(math.inf)
    try:
        yield caught
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)
        if not caught:
            _set_grace(UNNOTICED_GRACE_S)
