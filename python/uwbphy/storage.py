"""What a user says of how a recording is stored."""
from typing import NamedTuple

Selection = int | str | tuple[int | str, int | str] | None


class Storage(NamedTuple):
    """`format` is that of raw samples. `select` is one of several channels, by its number from 0
    or by its title, or two as I and Q; or a variable, or a recording in an archive."""

    format: str = ""
    select: Selection = None
