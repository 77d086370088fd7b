"""Frames and their senders, from samples whose settings nobody knows."""
from __future__ import annotations

import copy
from collections.abc import Iterable, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from . import _core
from .frame import Frame
from .functions import Path, Rate, decode_array, decode_file

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

PLACE_OPTIONS = ("centre", "center", "channel", "pac-channel", "nb-channel", "carrier")


class Scan(NamedTuple):
    """Each frame's `sender` is the number of one of the senders, whose `options` suit `receive`."""
    frames: list[Frame]
    senders: list[dict[str, Any]]


def knows_frequency(options: dict[str, Any], info: _core.RecordingInfo | None) -> bool:
    """Otherwise the channel in a report is only assumed."""
    named = {name.replace("_", "-") for name, value in options.items() if value is not None}
    return bool(named.intersection(PLACE_OPTIONS)
                or info and (info.frequency_hz or info.format.startswith("r")))


def scan(source: Path | Sequence[Path] | ArrayLike, sample_rate: Rate | None = None,
         **options: Any) -> Scan:
    """Decodes recordings or an array with no PHY option. It takes the other keywords of
    `receive_file` or `receive`; `phy` keeps it to one family."""
    options["blind"] = True
    first = source[0] if isinstance(source, (list, tuple)) and source else source
    if isinstance(first, (str, PathLike)):
        reports, info = decode_file(cast(Path, source), sample_rate, **options)
        return _by_sender(reports, knows_frequency(options, info), options)
    reports, is_real = decode_array(cast("ArrayLike", source), sample_rate, **options)
    return _by_sender(reports, knows_frequency(options, None) or is_real, options)


def merge_scans(scans: Iterable[Scan]) -> Scan:
    """The scan of a whole recording, from those of its slices in their order."""
    parts = list(scans)
    is_placed = any(name.replace("_", "-") in PLACE_OPTIONS for part in parts
                    for sender in part.senders for name in sender["options"])
    return _by_sender([copy.copy(frame.core_report()) for part in parts for frame in part.frames],
                      is_placed, next((sender["options"] for part in parts
                                       for sender in part.senders), {}))


def _by_sender(reports: list[_core.Report], is_placed: bool, options: dict[str, Any]) -> Scan:
    known = {option.name for option in _core.option_table()}
    named = {"centre" if name == "center" else name.replace("_", "-"): value
             for name, value in options.items()}
    table = _core.SenderTable(_core.Settings({name: named[name] for name in known & set(named)}))
    for report in reports:
        table.add(report, is_placed)
    return Scan([Frame(report) for report in reports],
                [sender.to_dict() for sender in table.senders()])
