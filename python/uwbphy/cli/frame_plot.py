"""The picture of `rx --plot`."""
from __future__ import annotations

import collections
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .. import _core
from ..frame import Frame
from . import console
from .arguments import image_format

if TYPE_CHECKING:
    from ..plots import Span, Trace
    from ..spectrogram import Spectrogram

# Enough for bursts of Wi-Fi, and little enough for a radar's sweeps to show.
OPENING_S = 2e-3
LEAST_MARGIN_S = 0.4e-3
# Narrowband frames, and the columns of their spectra, are far longer.
NARROW_RATE_HZ = 100e6
NARROW_OPENING_S = 50e-3
REPORT_LAG_S = 1e-3
MOST_MARKS = 20_000


@dataclass
class _Window:
    """Some air to draw, which is fetched once the decoder has passed `due_position`."""
    start_s: float | None
    duration_s: float
    due_position: float
    spectra: Spectrogram | None = None


class FramePlot:
    """Draws the first good frame, or else the first frame of any kind, and the air around it. If
    there is no frame, it draws the air at the start."""

    def __init__(self, path: str, file: _core.OutputFile, decoder: _core.RecordingDecoder,
                 peaks: bool) -> None:
        self._path = path
        self._file = file
        self._decoder = decoder
        self._rate_hz = decoder.info().sample_rate_hz
        self._chosen: tuple[Frame, Trace] | None = None
        self._marks: collections.deque[Span] = collections.deque(maxlen=MOST_MARKS)
        self._shown_marks: list[Span] = []
        opening_s = NARROW_OPENING_S if self._rate_hz < NARROW_RATE_HZ else OPENING_S
        self._window = _Window(None, opening_s, self._position_in(opening_s))
        decoder.keep_levels(True, peaks)
        decoder.keep_spectra(_core.SpectrumReach.recent)

    def _position_in(self, time_s: float) -> float:
        return self._decoder.position() + (time_s + REPORT_LAG_S) * self._rate_hz

    def _has_good_frame(self) -> bool:
        return self._chosen is not None and self._chosen[0].fcs_ok is not False

    def offer(self, frame: Frame) -> None:
        is_good = frame.fcs_ok is not False
        if self._has_good_frame() or (self._chosen and not is_good):
            return
        duration_s = frame.end_s - frame.start_s
        margin_s = 0.06 * duration_s
        self._chosen = frame, self._decoder.levels(frame.start_s - margin_s, frame.end_s + margin_s)
        margin_s = max(duration_s, LEAST_MARGIN_S)
        self._window = _Window(frame.start_s - margin_s, duration_s + 2 * margin_s,
                               self._position_in(margin_s))
        if is_good:
            self._decoder.keep_levels(False, False)

    def follow(self, reports: Iterable[_core.Report]) -> None:
        """Takes all reports of each of the decoder's steps, after any offers."""
        if self._has_good_frame() and self._window.spectra:
            return
        for report in reports:
            fields = report.fields()
            self._marks.append((fields[0][1], fields[-1][2], report.fcs_ok is not False))
        if self._decoder.position() >= self._window.due_position:
            self._fetch()

    def _fetch(self) -> Spectrogram:
        from ..spectrogram import Spectrogram  # NumPy is slow to import
        window = self._window
        if not window.spectra:
            window.spectra = Spectrogram(self._decoder.spectra(window.start_s, window.duration_s))
            self._shown_marks = list(self._marks)
            if self._has_good_frame():
                self._decoder.keep_spectra(None)
        return window.spectra

    def finish(self) -> None:
        spectra = self._fetch()
        if not self._chosen and spectra.is_empty():
            console.warn([f"there is nothing to draw, so {self._path} was not written"])
            return
        from .. import plots  # Matplotlib is slow to import
        air = plots.Air(spectra, self._shown_marks, self._decoder.describe_interference())
        figure = plots.frame_figure(*self._chosen, air) if self._chosen else plots.air_figure(air)
        self._file.write(plots.render(figure, image_format(self._path)))
        self._file.publish()
        console.note(f"Drew {self._path}.")
