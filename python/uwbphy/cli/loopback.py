"""Timed frames from a radio to itself, over a cable."""
from __future__ import annotations

import argparse
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .. import _core
from ..frame import Frame
from . import radio

if TYPE_CHECKING:
    from .. import _radio

FRAMES = 10
SPACING_S = 1e-3
LEAD_S = 0.2


@dataclass
class Echoes:
    """What came back of the frames that were sent."""
    gain_db: float
    reports: list[_core.Report]
    delays_s: list[float]
    late_bursts: int
    is_clipped: bool

    def frames(self) -> list[Frame]:
        return [Frame(report) for report in self.reports]


class Loopback:
    """It keeps a real radio open, since a USRP takes many seconds to start."""

    def __init__(self, arguments: argparse.Namespace, settings: _core.Settings) -> None:
        self._arguments, self._settings = arguments, settings
        self._sender: _radio.Sender | None = None

    def _request(self, **changes: object) -> _radio.Request:
        return radio.request(argparse.Namespace(**vars(self._arguments) | changes),
                             self._arguments.sample_rate)

    def _send(self, gain_db: float) -> tuple[_radio.Source, dict[bytes, _core.RadioTime], int]:
        """Returns what listens, each PSDU's RMARKER, and how many bursts were late."""
        from .. import _radio
        sender = self._sender or _radio.Sender(
            self._request(gain=self._arguments.tx_gain, antenna=None), self._settings)
        self._sender = None if sender.setup().is_simulated else sender  # that holds time back
        rate_hz, late_before = sender.setup().sample_rate_hz, sender.counts().late
        transmitter = _core.FrameTransmitter(self._settings.replaced("frame-gap", 1e-6), rate_hz)
        transmitter.send(bytes(4), 0, {})
        spacing_s = max(SPACING_S,
                        2 * len(transmitter.read(transmitter.pending_samples())) / rate_hz)
        source = _radio.Source.snapshot_after(self._request(gain=gain_db), self._settings, LEAD_S,
                                              (FRAMES + 1) * spacing_s)
        start = source.start()
        assert start is not None
        rmarkers, bursts = {}, []
        for number in range(FRAMES):
            psdu = transmitter.send(number.to_bytes(4, "little"), 0, {}).psdu
            rmarkers[psdu] = start + (number + 1) * spacing_s
            bursts.append((transmitter.time_rmarker(rmarkers[psdu]),
                           transmitter.read(transmitter.pending_samples())))
        for first_sample, samples in bursts:
            sender.begin(first_sample)
            while len(samples):
                samples = samples[sender.write(samples, True):]
        while not sender.drain():
            pass
        return source, rmarkers, sender.counts().late - late_before

    def run(self, gain_db: float, recording: str | None = None) -> Echoes:
        """Raises InputError if the radio has no such receive gain."""
        source, rmarkers, late_bursts = self._send(gain_db)
        decoder = _core.RecordingDecoder(source, self._settings)
        if recording:
            decoder.record(recording, True, self._arguments.overwrite)
        echoes = Echoes(source.setup().gain_db, [], [], late_bursts, False)
        while not decoder.done():
            for report in decoder.step():
                frame = Frame(report)
                if frame.fcs_ok is not False and frame.psdu in rmarkers:
                    echoes.reports.append(report)
                    echoes.delays_s.append(
                        _core.RadioTime((frame.rmarker_whole_s, frame.rmarker_fraction_s))
                        - rmarkers[frame.psdu])
        echoes.is_clipped = any("clipped" in warning for warning in decoder.warnings())
        return echoes
