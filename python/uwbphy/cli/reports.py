"""What `rx` shows of its frames."""
from __future__ import annotations

from typing import TYPE_CHECKING

from .. import _core
from ..frame import Frame
from ..text import number_text
from . import console
from .arguments import image_format

if TYPE_CHECKING:
    from ..plots import Trace

TABLE_HEADING = "     RMARKER (µs)   Mb/s  Ep/N0 (dB)  CFO (kHz)  FCS   STS   octets  PSDU"


def number_cell(value: float | None, width: int, form: str = ".1f", scale: float = 1) -> str:
    return ("-" if value is None else number_text(value * scale, form)).rjust(width)


def table_row(frame: Frame) -> str:
    verdicts = {True: "good", False: "BAD", None: "none"}
    return (f"{number_cell(frame.rmarker_s, 17, '.6f', 1e6)}  {number_cell(frame.rate, 5, '.4g')}  "
            f"{number_cell(frame.ep_n0_db, 10)}  "
            f"{number_cell(frame.cfo_hz, 9, '+.1f', 1e-3)}  {verdicts[frame.fcs_ok]:4}  "
            f"{verdicts[frame.sts_ok]:4}  "
            f"{len(frame.psdu):6}  {frame.psdu.hex()}").rstrip()


def summary(counts: _core.Counts) -> str:
    parts = [console.counted(counts.preambles, "preamble"), console.counted(counts.sfds, "SFD"),
             console.counted(counts.headers, "header"),
             console.counted(counts.good_frames, "good frame")]
    parts += [f"{counts.bad_frames} with a bad FCS"] if counts.bad_frames else []
    parts += [console.counted(counts.bad_headers, "bad header")] if counts.bad_headers else []
    parts += [f"{counts.cut_frames} cut short"] if counts.cut_frames else []
    if checked := counts.valid_sts + counts.invalid_sts:
        parts.append(f"{counts.valid_sts} of {checked} with a valid STS")
    return ", ".join(parts)


class FramePlot:
    """Draws the first good frame, or else the first frame of any kind."""

    def __init__(self, path: str, file: _core.OutputFile, decoder: _core.RecordingDecoder,
                 peaks: bool) -> None:
        self._path = path
        self._file = file
        self._decoder = decoder
        self._chosen: tuple[Frame, Trace] | None = None
        decoder.keep_levels(True, peaks)

    def offer(self, frame: Frame) -> None:
        is_good = frame.fcs_ok is not False
        if self._chosen and not (is_good and self._chosen[0].fcs_ok is False):
            return
        margin_s = 0.06 * (frame.end_s - frame.start_s)
        self._chosen = frame, self._decoder.levels(frame.start_s - margin_s, frame.end_s + margin_s)
        if is_good:
            self._decoder.keep_levels(False, False)

    def finish(self) -> None:
        if not self._chosen:
            console.warn([f"there is no frame to draw, so {self._path} was not written"])
            return
        from .. import plots  # Matplotlib is slow to import
        self._file.write(plots.render(plots.frame_figure(*self._chosen), image_format(self._path)))
        self._file.publish()
        console.note(f"Drew {self._path}.")
