"""The signals that ask a command to stop."""
import contextlib
import signal
from collections.abc import Iterator


def _heeded() -> list[signal.Signals]:
    """Under nohup, a hang-up stays ignored."""
    return [number for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
            if signal.getsignal(number) != signal.SIG_IGN or number != signal.SIGHUP]


def interrupt_on_any() -> None:
    """Each then acts as Ctrl-C does, so that no half file is left."""
    def interrupt(number: int, _: object) -> None:
        raise KeyboardInterrupt(number)
    for number in _heeded():
        signal.signal(number, interrupt)


def status_after(interruption: KeyboardInterrupt) -> int:
    return 128 + int(interruption.args[0] if interruption.args else signal.SIGINT)


@contextlib.contextmanager
def deferred() -> Iterator[list[int]]:
    """Collects them, so that the run can end between two frames."""
    caught: list[int] = []
    earlier = {number: signal.signal(number, lambda number, _: caught.append(number))
               for number in _heeded()}
    try:
        yield caught
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)
