"""Frames and their senders, from samples whose settings nobody knows."""
from __future__ import annotations

from os import PathLike
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _core
from .frame import Frame
from .functions import Path, Rate, StreamReceiver, decode_file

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


def scan(source: Path | ArrayLike, sample_rate: Rate | None = None, **options: Any) -> Scan:
    """Decodes a recording or an array with no PHY option. It takes the other keywords of
    `receive_file` or `receive`; `phy` keeps it to one family."""
    options["blind"] = True
    if isinstance(source, (str, PathLike)):
        reports, info = decode_file(source, sample_rate, **options)
        is_placed = knows_frequency(options, info)
    else:
        receiver = StreamReceiver(sample_rate, **options)
        reports = receiver.reports_of(source)
        is_placed = knows_frequency(options, None) or receiver.has_real_samples
    table = _core.SenderTable()
    for report in reports:
        table.add(report, is_placed)
    return Scan([Frame(report) for report in reports],
                [sender.to_dict() for sender in table.senders()])
