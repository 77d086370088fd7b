"""The command's standard streams: never missing, and never a way for text to steer a terminal."""
import io
import os
import re
import sys
import warnings
from typing import TextIO

from ..text import printable

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class _EscapingStream(io.TextIOWrapper):
    """Spells out control characters, whoever prints them, in a form that JSON reads too."""

    def write(self, text: str) -> int:
        super().write(_CONTROL_CHARACTERS.sub(lambda found: f"\\u{ord(found[0]):04x}", text))
        return len(text)


def _occupy_closed_descriptors() -> None:
    """Or else the next file to be opened would become standard output. Each is opened in the wrong
    direction, so that data which are sent there, or expected from there, still give an error."""
    for descriptor in range(3):
        try:
            os.fstat(descriptor)
        except OSError:
            direction = os.O_RDONLY if descriptor else os.O_WRONLY
            os.set_inheritable(os.open(os.devnull, direction), True)


def _escaping(stream: TextIO | None) -> TextIO:
    if stream is None:
        return _EscapingStream(open(os.devnull, "wb"), "utf-8", "backslashreplace")
    return _EscapingStream(stream.buffer, stream.encoding, "backslashreplace",
                           line_buffering=bool(stream.line_buffering), write_through=True)


def prepare() -> None:
    _occupy_closed_descriptors()
    sys.stdout, sys.stderr = _escaping(sys.stdout), _escaping(sys.stderr)
    warnings.formatwarning = (
        lambda message, *_, **__: f"uwbphy: warning: {printable(str(message))}\n")


def drop_unwritable_text() -> None:
    """Python would otherwise try to write it again as it exits, and complain."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
