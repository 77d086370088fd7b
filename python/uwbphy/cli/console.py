"""What the command says on standard error: messages and progress."""
import sys
import time
from collections.abc import Iterable
from typing import Any, TextIO

from ..text import printable as printable


def note(message: str) -> None:
    print(printable(message), file=sys.stderr)


def error(message: str) -> None:
    note(f"uwbphy: error: {message}")


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        note(f"uwbphy: warning: {message}")


def text_stream(stdout_is_taken: bool) -> TextIO:
    """Where tables go: standard output, unless data go there."""
    return sys.stderr if stdout_is_taken else sys.stdout


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" + ("" if count == 1 else "s")


class Progress:
    """A bar that shows on a terminal once the work has lasted a moment."""

    PATIENCE_S = 0.5

    def __init__(self, label: str, total: float | None) -> None:
        self._label = label
        self._total = total
        self._done = 0.0
        self._started_s = time.monotonic()
        self._bar: Any = None

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.stop()

    def advance(self, amount: float) -> None:
        self._done += amount
        if (self._bar is None and sys.stderr.isatty()
                and time.monotonic() - self._started_s > self.PATIENCE_S):
            self._show()
        if self._bar is not None:
            self._bar.update(self._bar.task_ids[0], completed=self._done)

    def print(self, line: str, stream: TextIO | None = None) -> None:
        """Prints a result without tearing the bar."""
        stream = stream or sys.stdout
        if self._bar is not None and stream.isatty():
            self._bar.console.out(line, highlight=False)
        else:
            print(line, file=stream, flush=True)

    def _show(self) -> None:
        from rich.console import Console  # slow to import, so only now
        from rich.progress import Progress as Bar
        # The bar needs the control characters that sys.stderr spells out.
        self._bar = Bar(console=Console(file=sys.__stderr__), transient=True,
                        redirect_stdout=False)
        self._bar.add_task(self._label, total=self._total)
        self._bar.start()
